// V8 expects an object to have the keys of those before it. Where keys are ids, or come in ever new orders and sets, it
// spends microseconds on hidden classes and interned strings for each. A *table* is a proxy that keeps the keys and values
// in two arrays, which is enough to read a few fields, change a few and write it out. For anything more it fills a real
// object. Nothing but speed tells it from any other object, but for `structuredClone` and `inspect`.
import { type Entries, sortEntries } from './sort-entries.ts'
import { sortedKeys } from './text.ts'
import { getKey, setKey, type Value, type ValueObject } from './value.ts'

type Fields = Record<string, Value>

/** Reading this from a table gives its `Table`, and from any other object nothing. */
export const TABLE: unique symbol = Symbol('table')

/** Each search goes through all the keys, so a table that is used more than this is worth filling. */
const MOST_SEARCHES = 64

let mayUseProxies = true

/** For when values reach code that is not ours, which may want to clone them. */
export function keepObjectsPlain(): void {
  mayUseProxies = false
}

/** A key may stand more than once in the arrays, and then its last value counts. */
class Table implements ProxyHandler<Fields> {
  readonly #keys: string[]
  readonly #values: Value[]
  readonly #target: Fields
  #isFilled = false
  #searches = 0
  #sorted: Entries | undefined

  constructor(keys: string[], values: Value[], target: Fields) {
    this.#keys = keys
    this.#values = values
    this.#target = target
  }

  /** The real object. From now on the arrays are out of use. */
  filled(): Fields {
    const target = this.#target
    if (this.#isFilled) return target
    this.#isFilled = true
    makeHashTable(target)
    for (let at = 0; at < this.#keys.length; at++) setKey(target, this.#keys[at] as string, this.#values[at] as Value)
    return target
  }

  sorted(): Entries {
    if (this.#isFilled) return sortedEntries(this.#target)
    this.#sorted ??= sortEntries(this.#keys, this.#values)
    return this.#sorted
  }

  /** The arrays are in the order of a real object, unless a key repeats or may be a number. */
  listed(): Entries {
    const keys = this.#keys
    const isListed = (): boolean =>
      keys.length < 2 || (!keys.some(startsWithDigit) && this.sorted().keys.length === keys.length)
    return !this.#isFilled && isListed() ? { keys, values: this.#values } : listedEntries(this.filled())
  }

  read(key: string): Value | undefined {
    const at = this.#find(key)
    if (at >= 0) return this.#values[at]
    return this.#isFilled ? getKey(this.#target, key) : undefined
  }

  write(key: string, value: Value): void {
    const at = this.#find(key)
    this.#sorted = undefined
    if (this.#isFilled) setKey(this.#target, key, value)
    else this.#values[at < 0 ? this.#keys.push(key) - 1 : at] = value
  }

  /** A copy, with only the keys that pass a test if there is one. */
  copy(isWanted?: (key: string) => boolean): Fields {
    const keys = this.#isFilled ? Object.keys(this.#target) : this.#keys.slice()
    const values = this.#isFilled ? Object.values(this.#target) : this.#values.slice()
    if (isWanted === undefined) return tableOf(keys, values)
    const keptValues = values.filter((_, at) => isWanted(keys[at] as string))
    return tableOf(keys.filter(isWanted), keptValues)
  }

  get(target: Fields, key: string | symbol): unknown {
    if (key === TABLE) return this
    const at = this.#find(key)
    return at < 0 ? target[key as string] : this.#values[at]
  }

  has(target: Fields, key: string | symbol): boolean {
    return this.#find(key) >= 0 || key in target
  }

  getOwnPropertyDescriptor(target: Fields, key: string | symbol): PropertyDescriptor | undefined {
    const at = this.#find(key)
    if (at < 0) return Reflect.getOwnPropertyDescriptor(target, key)
    return { value: this.#values[at], writable: true, enumerable: true, configurable: true }
  }

  set(_target: Fields, key: string | symbol, value: Value): boolean {
    if (typeof key === 'symbol') return Reflect.set(this.filled(), key, value)
    this.write(key, value)
    return true
  }

  ownKeys(): (string | symbol)[] {
    return Reflect.ownKeys(this.filled())
  }

  defineProperty(_target: Fields, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    return Reflect.defineProperty(this.filled(), key, descriptor)
  }

  deleteProperty(_target: Fields, key: string | symbol): boolean {
    return Reflect.deleteProperty(this.filled(), key)
  }

  preventExtensions(): boolean {
    return Reflect.preventExtensions(this.filled())
  }

  /** A key's position in the arrays, or -1 if the real object is the one to ask. */
  #find(key: string | symbol): number {
    if (++this.#searches === MOST_SEARCHES) this.filled()
    return this.#isFilled ? -1 : this.#keys.lastIndexOf(key as string)
  }
}

const startsWithDigit = (key: string): boolean => key.charCodeAt(0) >= 0x30 && key.charCodeAt(0) <= 0x39

/** Deleting a key that is not the last makes V8 give up hidden classes for an object. */
function makeHashTable(empty: Fields): void {
  empty.first = null
  empty.second = null
  delete empty.first
  delete empty.second
}

/** Takes the arrays for its own. Like any new object, the result may be written to until others can see it. */
export function tableOf(keys: string[], values: Value[]): Fields {
  const target: Fields = {}
  const table = new Table(keys, values, target)
  return mayUseProxies ? new Proxy(target, table) : table.filled()
}

export function tableBehind(value: object): Table | undefined {
  return (value as { [TABLE]?: Table })[TABLE]
}

export const isTable = (object: ValueObject): boolean => tableBehind(object) !== undefined

/** An object to fill with keys that come from `source`. */
export function emptyLike(source: ValueObject): Fields {
  return isTable(source) ? tableOf([], []) : {}
}

export function copyOf(object: ValueObject): Fields {
  return tableBehind(object)?.copy() ?? { ...object }
}

/** A copy of `object` that is fit to take the keys of `other`. */
export function copyFor(object: ValueObject, other: ValueObject): Fields {
  return isTable(other) && !isTable(object) ? tableOf(Object.keys(object), Object.values(object)) : copyOf(object)
}

/** `getKey`, without the cost of going through a proxy. */
export function getField(object: ValueObject, key: string): Value | undefined {
  const table = tableBehind(object)
  return table === undefined ? getKey(object, key) : table.read(key)
}

/** `setKey`, likewise. */
export function setField(object: Fields, key: string, value: Value): void {
  const table = tableBehind(object)
  if (table === undefined) setKey(object, key, value)
  else table.write(key, value)
}

/** The same object, in the form that is quickest to go through. */
export function listable(object: ValueObject): ValueObject {
  return tableBehind(object)?.filled() ?? object
}

/** The entries of any object, in the order of `Object.keys`. */
export function listedEntries(object: ValueObject): Entries {
  return tableBehind(object)?.listed() ?? { keys: Object.keys(object), values: Object.values(object) }
}

/** The entries of any object, in the order of the bytes of their keys. */
export function sortedEntries(object: ValueObject): Entries {
  const table = tableBehind(object)
  if (table !== undefined) return table.sorted()
  const keys = sortedKeys(object)
  return { keys, values: keys.map((key) => object[key] ?? null) }
}
