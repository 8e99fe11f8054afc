import assert from 'node:assert/strict'
import { MappingError } from '../../../src/bloblang/mapping-error.ts'
import { parsesNatively } from '../../../src/bloblang/values/json/native.ts'
import { parseJson, parseJsonExactly } from '../../../src/bloblang/values/json/parse.ts'
import { QuickReader } from '../../../src/bloblang/values/json/quick-reader.ts'
import { writeJson } from '../../../src/bloblang/values/json/write.ts'
import { SpelledNumber } from '../../../src/bloblang/values/value.ts'
import { JsonSplitter } from '../../../src/runtime/components/scanners/bytes/json-splitter.ts'
import { json, jsonNumber, text } from '../../differential/generators/data.ts'
import { cutIntoChunks, mutateText } from '../mutate.ts'
import { attempt, target } from '../target.ts'

const KEYS = ['"a"', '"ab"', '"\\u0061"', '""', '"7"', '"10"', '"__proto__"', '"constructor"', '"é\\n"', '"\\ud800"']
const TOKENS = '{ } [ ] , : " \\ \\u \\ud83c \\udf0a 0 - . e E+ 1e400 0.10 9007199254740993 true null \x1f'

/** Few keys, so that lists of them recur, with repeats and other spellings among them. */
function familiar(random, depth) {
  const space = () => random.pick(['', '', '', ' ', '\r\n\t'])
  const value = () =>
    depth > 0 && random.chance(0.3)
      ? familiar(random, depth - 1)
      : random.pick([jsonNumber(random), JSON.stringify(text(random)), 'true', 'false', 'null', '[]', '[1,[2]]'])
  const members = random.several(0, 2, () => [random.pick(KEYS), ':', value()].map((part) => space() + part).join(''))
  return `${space()}{${members}${space()}}${space()}`
}

/** Both sides with no more than `JSON.parse` keeps: doubles, and whole characters. */
function coarse(value) {
  if (value instanceof SpelledNumber) return Number(value.text)
  if (typeof value === 'string') return value.toWellFormed()
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map(coarse)
  return new Map(Object.entries(value).map(([key, item]) => [key.toWellFormed(), coarse(item)]))
}

function checkAgainstNative(document, exact) {
  const native = attempt(SyntaxError, () => JSON.parse(document))
  assert.equal(exact instanceof Error, native instanceof Error)
  if (exact instanceof Error) return
  if (parsesNatively(document)) assert.deepEqual(exact, native)
  // `JSON.parse` can misread a key that has an escape, so there it is no judge.
  if (!/\\[^"]*"\s*:/.test(document)) assert.deepEqual(coarse(exact), coarse(native))
}

export const jsonText = target({
  quickCases: 8000,
  outcomes: ['familiar keys', 'strange keys', 'refused'],
  make(random) {
    const valid = random.chance(0.4) ? json(random, 3) : familiar(random, 1)
    const document = random.chance(0.4) ? mutateText(random, valid, TOKENS) : valid
    return { document, chunks: cutIntoChunks(random, Buffer.from(`${document}\n${document}`)) }
  },
  check({ document, chunks }) {
    const reader = new QuickReader(document.toWellFormed())
    const quick = reader.document()
    const exact = attempt(MappingError, () => parseJsonExactly(document))
    const chosen = attempt(MappingError, () => parseJson(document))
    assert.deepEqual(chosen, exact)
    if (!document.isWellFormed()) assert.ok(exact instanceof Error)
    if (!document.isWellFormed() || document.startsWith('\ufeff')) return 'refused'
    checkAgainstNative(document, exact)
    assert.deepEqual(quick, exact instanceof Error ? undefined : exact)
    if (exact instanceof Error) return 'refused'
    assert.equal(JSON.stringify(quick), JSON.stringify(exact), 'the order of keys')
    assert.deepEqual(parseJsonExactly(writeJson(exact)), exact)

    const splitter = new JsonSplitter('documents')
    const pieces = [...chunks.flatMap((chunk) => [...splitter.split(chunk)]), ...splitter.end()]
    assert.deepEqual(pieces.map(String), [document.trim(), document.trim()])
    return reader.metStranger ? 'strange keys' : 'familiar keys'
  },
})
