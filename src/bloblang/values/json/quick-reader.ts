import { EXACT_DIGITS, numberFromJson } from '../number.ts'
import { tableOf } from '../table.ts'
import type { Value } from '../value.ts'
import { isFarOverBudget, type Layout, topLayout } from './layout.ts'

const SPACE = 0x20
const QUOTE = 0x22
const PLUS = 0x2b
const COMMA = 0x2c
const MINUS = 0x2d
const POINT = 0x2e
const ZERO = 0x30
const COLON = 0x3a
const OPEN_BRACKET = 0x5b
const BACKSLASH = 0x5c
const CLOSE_BRACKET = 0x5d
const LETTER_E = 0x65
const OPEN_BRACE = 0x7b
const CLOSE_BRACE = 0x7d

export const LONGEST_QUICK_TEXT = 1024 * 1024
const DEEPEST = 200
/** V8 keeps a wider object as a hash table in any case. */
const WIDEST_LAYOUT = 1000

/** The text being read, and then a zero, which nothing in JSON matches. `charCodeAt` is slower, most of all on a slice. */
const codes = new Uint16Array(LONGEST_QUICK_TEXT + 1)
/** `write` calls this method after checks that cost as much as the copying. */
const codeBytes = Buffer.from(codes.buffer) as Buffer & { ucs2Write(text: string, at: number, size: number): number }

/**
 * Reads one document, expecting the keys of those before it. It words no errors: each method gives `undefined` for
 * what it cannot read, and leaves that to `JsonReader`. The text must be well formed and within the longest length.
 */
export class QuickReader {
  /** Whether the document held an object with a list of keys that none had before. */
  metStranger = false
  readonly #text: string
  /** The values of the objects that are still open. */
  readonly #pending = new Array<Value>(32)
  #at = 0
  #depth = 0

  constructor(text: string) {
    this.#text = text
  }

  /** Whether a document that it did not read may yet be valid. */
  get hasGivenUp(): boolean {
    return this.#depth > DEEPEST || isFarOverBudget()
  }

  document(): Value | undefined {
    const { length } = this.#text
    codeBytes.ucs2Write(this.#text, 0, length * 2)
    codes[length] = 0
    const value = this.#value(topLayout(), 0)
    this.#skipSpace()
    return this.#at === length ? value : undefined
  }

  /** `place` ends with the key that the value is under, and `free` is the first unused place in `#pending`. */
  #value(place: Layout, free: number): Value | undefined {
    const code = this.#skipSpace()
    if (code === QUOTE) return this.#string()
    if (code < COLON) return this.#number()
    if (code !== OPEN_BRACE && code !== OPEN_BRACKET) return this.#word()
    if (++this.#depth > DEEPEST) return undefined
    this.#at++
    const container = code === OPEN_BRACE ? this.#object(place, free) : this.#array(place, free)
    if (container !== undefined) this.#depth--
    return container
  }

  #object(place: Layout, start: number): Value | undefined {
    if (this.#take(CLOSE_BRACE)) return {}
    const first = place.inside()
    if (first.tablesToRead > 0) return this.#table(first, start)
    const pending = this.#pending
    const opening = this.#at
    let end = start
    let layout = first
    do {
      if (end - start === WIDEST_LAYOUT) {
        first.startTables()
        this.#at = opening
        return this.#table(first, start)
      }
      const expected = layout.next
      const found = expected !== undefined && this.#takeKey(expected) ? expected : this.#otherKey(layout)
      if (found === undefined || !this.#take(COLON)) return undefined
      if (found !== expected) layout.next = found
      layout = found
      const value = this.#value(layout, end)
      if (value === undefined) return undefined
      pending[end++] = value
    } while (this.#take(COMMA))
    if (!this.#take(CLOSE_BRACE)) return undefined
    if (first.novelty > 0) first.novelty -= 4
    if (layout.build !== undefined) return layout.build(pending, start)
    if (layout.isNew) {
      this.metStranger = true
      first.noteStranger(layout)
    }
    return layout.buildSlowly(pending, start)
  }

  /** Reads an object whose keys are data. All its values share one place. */
  #table(place: Layout, free: number): Value | undefined {
    place.tablesToRead--
    const keys: string[] = []
    const values: Value[] = []
    do {
      const key = this.#key()
      if (key === undefined || !this.#take(COLON)) return undefined
      const value = this.#value(place, free)
      if (value === undefined) return undefined
      keys.push(key)
      values.push(value)
    } while (this.#take(COMMA))
    return this.#take(CLOSE_BRACE) ? tableOf(keys, values) : undefined
  }

  #takeKey({ spelling }: Layout): boolean {
    this.#skipSpace()
    const start = this.#at
    for (let i = 0; i < spelling.length; i++) {
      if (codes[start + i] !== spelling[i]) return false
    }
    this.#at = start + spelling.length
    return true
  }

  #otherKey(layout: Layout): Layout | undefined {
    for (const branch of layout.branches) if (this.#takeKey(branch)) return branch
    const key = this.#key()
    this.metStranger ||= isFarOverBudget()
    return key === undefined || isFarOverBudget() ? undefined : layout.with(key)
  }

  #key(): string | undefined {
    return this.#skipSpace() === QUOTE ? this.#string() : undefined
  }

  #array(place: Layout, free: number): Value | undefined {
    const array: Value[] = []
    if (this.#take(CLOSE_BRACKET)) return array
    do {
      const value = this.#value(place, free)
      if (value === undefined) return undefined
      array.push(value)
    } while (this.#take(COMMA))
    return this.#take(CLOSE_BRACKET) ? array : undefined
  }

  #string(): string | undefined {
    const start = this.#at + 1
    let at = start
    for (let code = codeAt(at); code !== QUOTE; code = codeAt(++at)) {
      if (code < SPACE || code === BACKSLASH) return this.#escapedString(at)
    }
    this.#at = at + 1
    return this.#text.substring(start, at)
  }

  #escapedString(from: number): string | undefined {
    const text = this.#text
    const start = this.#at
    let at = from
    while (at < text.length && codeAt(at) !== QUOTE) at += codeAt(at) === BACKSLASH ? 2 : 1
    if (at >= text.length) return undefined
    this.#at = at + 1
    try {
      // An escape may name half of a surrogate pair, which is no character.
      return (JSON.parse(text.substring(start, at + 1)) as string).toWellFormed()
    } catch {
      return undefined
    }
  }

  /** Works out the numbers that are sure to print as they are spelled. */
  #number(): Value | undefined {
    const isNegative = codeAt(this.#at) === MINUS
    const start = isNegative ? this.#at + 1 : this.#at
    let at = start
    let digits = 0
    for (; isDigit(codeAt(at)); at++) digits = digits * 10 + (codeAt(at) - ZERO)
    if (at === start || (codeAt(start) === ZERO && at > start + 1)) return undefined
    let size = digits
    if (codeAt(at) === POINT) {
      let scale = 1
      for (at++; isDigit(codeAt(at)); at++, scale *= 10) digits = digits * 10 + (codeAt(at) - ZERO)
      size = digits / scale
      if (scale === 1) return undefined
      if (codeAt(at - 1) === ZERO || size < 1e-4 || size >= 1e6) return this.#spelledNumber(at)
    }
    const hasExponent = (codeAt(at) | 0x20) === LETTER_E
    if (hasExponent || at - start > EXACT_DIGITS || (isNegative && size === 0)) return this.#spelledNumber(at)
    this.#at = at
    return isNegative ? -size : size
  }

  /** Takes the exponent, if one follows the digits that end at `digitsEnd`. */
  #spelledNumber(digitsEnd: number): Value | undefined {
    const start = this.#at
    let at = digitsEnd
    if ((codeAt(at) | 0x20) === LETTER_E) {
      at += codeAt(at + 1) === MINUS || codeAt(at + 1) === PLUS ? 2 : 1
      if (!isDigit(codeAt(at))) return undefined
      while (isDigit(codeAt(at))) at++
    }
    this.#at = at
    return numberFromJson(this.#text.substring(start, at))
  }

  #word(): Value | undefined {
    if (this.#takeWord('true')) return true
    if (this.#takeWord('false')) return false
    return this.#takeWord('null') ? null : undefined
  }

  #takeWord(word: string): boolean {
    for (let i = 0; i < word.length; i++) {
      if (codeAt(this.#at + i) !== word.charCodeAt(i)) return false
    }
    this.#at += word.length
    return true
  }

  #skipSpace(): number {
    let code = codeAt(this.#at)
    while (code <= SPACE && (code === SPACE || code === 0x0a || code === 0x0d || code === 0x09))
      code = codeAt(++this.#at)
    return code
  }

  #take(code: number): boolean {
    if (codeAt(this.#at) !== code && this.#skipSpace() !== code) return false
    this.#at++
    return true
  }
}

const codeAt = (at: number): number => codes[at] as number

const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9
