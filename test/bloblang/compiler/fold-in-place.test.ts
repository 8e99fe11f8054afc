import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { writeJson } from '../../../src/bloblang/values/json/write.ts'
import { Tally } from '../../../src/bloblang/values/tally.ts'
import { Random } from '../../support/random.ts'
import { bloblang, run } from './harness.ts'

const PARTS = ['s.tally', 's.tally.a', 's.tally.b', 's.tally.a.b', 's.tally.0', 's.tally.a.0']
const OTHERS = ['s.value', '$kept', '$kept.a', '[]', '{}', '[1]', '{"a":{"b":[2]}}']

function randomValue(random, depth = 2) {
  const inner = () => randomValue(random, depth - 1)
  if (depth === 0) return random.pick(random.below(3) === 0 ? PARTS : OTHERS)
  return random.pick([
    inner,
    () => `[${inner()}]`,
    () => `{"${random.pick(['a', 'b'])}":${inner()}}`,
    () => `{"a":${inner()},"b":${inner()}}`,
    () => `${inner()}.(part -> if part.type() == "object" { part.values() } else { part })`,
  ])()
}

/** Each call that adds is guarded by the type of its target, so that few steps fail. */
function randomAddition(random) {
  const target = random.pick(['s.tally', 's.tally', 's.tally', random.pick(PARTS), randomValue(random)])
  const chain = (methods) => {
    const call = () => `.${random.pick(methods).replace('_', randomValue(random))}`
    return `${target}${call()}${random.below(3) === 0 ? call() : ''}`
  }
  return `match ${target}.type() {
    "array" => ${chain(['append(_)', 'concat([_])', 'merge(_)'])}
    "object" => ${chain(['assign(_)', 'merge(_)', 'merge({"a":_})'])}
    _ => s.tally
  }`
}

function randomStep(random) {
  const choices = Array.from({ length: 4 }, (_, choice) => {
    const result = random.below(5) === 0 ? randomValue(random) : randomAddition(random)
    return `if s.value == ${choice} { ${result} } else`
  })
  return `${choices.join(' ')} { s.tally }`
}

/** Gives a check of a fold against the same fold with a step that must copy. */
function bothWays(initial, step) {
  const text = (query) => `let kept = {"a":{"b":[0]},"b":[]}\nroot = [this.fold(${initial}, s -> ${query}), $kept]`
  const [inPlace, copying] = [step, `(${step}).(result -> result)`].map((query) => bloblang.parse(text(query)))
  return (elements) => {
    const expected = writeJson(copying.query(elements))
    assert.equal(writeJson(inPlace.query(elements)), expected, `${text(step)}\n${elements}`)
  }
}

test('a fold that adds in place gives what one that copies gives, and changes no other value', () => {
  const random = new Random(1)
  for (let round = 0; round < 100; round++) {
    const check = bothWays(random.pick(['$kept', '[]', '{}']), randomStep(random))
    // Most steps do nothing, since each of the others can double the tally.
    for (let input = 0; input < 20; input++) check(Array.from({ length: 18 }, () => random.below(9)))
  }
})

for (const sharing of [
  's.tally.merge({"c": s.tally.a})',
  's.tally.merge({"c": s.tally.values()})',
  's.tally.assign({"c": s.tally.a}).merge({"a": 7})',
  '{"a": s.tally.a, "c": s.tally.a}',
  '{"a": s.tally.a, "c": s.tally.a}.merge({"a": 7})',
  's.tally.merge({"c": range(0, 500).append(s.tally.a)})',
]) {
  test(`what ${sharing} shares is not changed by later steps`, () => {
    const step = `if s.value == 5 { ${sharing} } else { s.tally.merge({"a": s.value, s.value.string(): 1}) }`
    bothWays('{"c": 0}', step)(Array.from({ length: 20 }, (_, n) => n))
  })
}

const wide = Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`k${n}`, n]))
const rows = Array.from({ length: 1000 }, (_, id) => ({ id, name: `n${id % 500}`, wide }))

for (const [initial, step] of [
  ['[]', 's.tally.append(s.value.id)'],
  ['[]', 's.tally.append(s.value)'],
  ['[]', 's.tally.concat([s.value.id]).append(s.tally.length())'],
  ['[]', 'match s.value { this.id % 2 == 0 => s.tally.merge(this.id), _ => s.tally }'],
  ['{}', 's.tally.assign({s.value.name: s.tally.get(s.value.name).or(0) + 1})'],
  ['{}', 's.value.(row -> if row.id > 3 { s.tally.merge({"by": {"all": [row.id]}}) } else { s.tally })'],
]) {
  test(`${step} stops copying its tally`, (t) => {
    const watched = ['writableArray', 'writableObject'].map((name) => t.mock.method(Tally.prototype, name))
    bloblang.parse(`root = this.fold(${initial}, s -> ${step})`).query(rows)
    const calls = watched.flatMap(({ mock }) => mock.calls)
    const copies = calls.filter((call) => call.result !== call.arguments[0])
    assert.ok(calls.length >= 500, `${calls.length} additions`)
    assert.ok(copies.length < 50, `${copies.length} copies`)
  })
}

test('a step that reuses a part of its tally copies only that part', (t) => {
  const { mock } = t.mock.method(Tally.prototype, 'writableObject')
  const step = 's.tally.assign({s.value.name: 1, "last": s.tally.last.assign({"id": s.value.id})})'
  bloblang.parse(`root = this.fold({"last": {"tags": {}}}, s -> ${step})`).query(rows)
  const copies = mock.calls.filter((call) => call.result !== call.arguments[0] && 'last' in call.result)
  assert.equal(copies.length, 1)
})

test('a large value that every step adds is searched once', () => {
  let listings = 0
  const ownKeys = (target) => {
    listings++
    return Reflect.ownKeys(target)
  }
  const [tally, large] = [new Tally(), new Proxy(wide, { ownKeys })]
  let list = []
  for (let step = 0; step < 100; step++) {
    tally.admit([{ large }])
    list = tally.writableArray(list)
  }
  assert.ok(listings <= 2, `${listings} listings`)
})

test('a step that adds to something other than its tally makes an ordinary copy', (t) => {
  const { mock } = t.mock.method(Tally.prototype, 'writableObject')
  bloblang.parse('root = this.fold({}, s -> s.value.assign(s.tally))').query(rows.slice(0, 20))
  assert.equal(mock.callCount(), 0)
})

test('what a step made and a later one dropped is not kept', async () => {
  setFlagsFromString('--expose-gc')
  const tally = new Tally()
  const dropped = new WeakRef(tally.writableArray([1]))
  await setImmediate()
  runInNewContext('gc')()
  assert.equal(dropped.deref(), undefined)
  assert.deepEqual(tally.writableArray([2]), [2])
})

test('a step that fails after adding, and is caught, keeps the tally that it had', () => {
  const step = 'if s.value < 3 { s.tally.append(s.value) } else { s.tally.append(9).uppercase().catch(s.tally) }'
  assert.equal(run(`root = range(0, 20).fold([], s -> ${step})`), '[0,1,2]')
})
