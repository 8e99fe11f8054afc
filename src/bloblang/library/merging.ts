import { type MethodBody, method, type Topic } from '../declaration.ts'
import { checkElementCount } from '../limits.ts'
import { WrongType } from '../mapping-error.ts'
import { param } from '../param.ts'
import { copyFor, emptyLike, getField, listable, listedEntries, setField } from '../values/table.ts'
import type { Tally } from '../values/tally.ts'
import { isArray, isObject, type Value, type ValueObject } from '../values/value.ts'
import { extend, getArray } from './containers.ts'

/** Settles a key that both sides have, unless both hold objects. */
type Clash = (ours: Value, theirs: Value, tally: Tally | undefined) => Value

const asArray = (value: Value): readonly Value[] => (isArray(value) ? value : [value])
const keepBoth: Clash = (ours, theirs, tally) => extend(asArray(ours), asArray(theirs), tally)
const keepTheirs: Clash = (_ours, theirs) => theirs

function mergeTwo(object: ValueObject, other: ValueObject, clash: Clash, tally: Tally | undefined): ValueObject {
  const merged = tally ? tally.writableObject(object, other) : copyFor(object, other)
  const { keys, values } = listedEntries(other)
  for (let at = 0; at < keys.length; at++) {
    const key = keys[at] as string
    const ours = getField(merged, key)
    const theirs = values[at] ?? null
    if (ours === undefined) setField(merged, key, theirs)
    else if (isObject(ours) && isObject(theirs)) setField(merged, key, mergeTwo(ours, theirs, clash, tally))
    else setField(merged, key, clash(ours, theirs, tally))
  }
  return merged
}

/** Passes over what is not an object. The values of each key are joined once, so that many objects take linear time. */
export function mergeAll(values: readonly Value[]): ValueObject {
  const merged = isObject(values[0]) ? emptyLike(values[0]) : {}
  let clashes: Map<string, Value[]> | undefined
  for (const value of values) {
    if (!isObject(value)) continue
    const object = listable(value)
    for (const key in object) {
      const first = getField(merged, key)
      const theirs = object[key] ?? null
      if (first === undefined) {
        setField(merged, key, theirs)
        continue
      }
      clashes ??= new Map()
      const all = clashes.get(key)
      if (all) all.push(theirs)
      else clashes.set(key, [first, theirs])
    }
  }
  if (clashes) for (const [key, all] of clashes) setField(merged, key, keepAll(all))
  return merged
}

/** What `keepBoth` gives in turn: objects are merged until something else comes, and from there on all is appended. */
function keepAll(values: readonly Value[]): Value {
  const objectCount = values.findIndex((value) => !isObject(value))
  if (objectCount === -1) return mergeAll(values)
  const parts = objectCount < 2 ? values : [mergeAll(values.slice(0, objectCount)), ...values.slice(objectCount)]
  checkElementCount(parts.reduce<number>((count, part) => count + (isArray(part) ? part.length : 1), 0))
  return parts.flat()
}

function combineWith(other: Value, clash: Clash, tally: Tally | undefined): MethodBody {
  tally?.admit(other)
  return (value) => {
    const inPlace = tally?.startFrom(value)
    if (isObject(value)) return isObject(other) ? mergeTwo(value, other, clash, inPlace) : value
    if (isArray(value)) return keepBoth(value, other, inPlace)
    throw new WrongType(value, 'object', 'array')
  }
}

const params = { with: param.any({ doc: 'The other object. On an array, an element or an array of them to append.' }) }
const input = '{"base":{"port":80,"tls":false},"own":{"port":8080}}'

const assign = method({
  name: 'assign',
  summary: 'Lays one object over another, at every depth. Where both have a value, the argument wins.',
  params,
  examples: [{ mapping: 'root = this.base.assign(this.own)', input, output: '{"port":8080,"tls":false}' }],
  addsToTally: true,
  create: (args, _site, tally) => combineWith(args.with, keepTheirs, tally),
})

const merge = method({
  name: 'merge',
  summary: 'Combines two objects, at every depth. Where both have a value, the result has an array of both.',
  params,
  examples: [{ mapping: 'root = this.base.merge(this.own)', input, output: '{"port":[80,8080],"tls":false}' }],
  addsToTally: true,
  create: (args, _site, tally) => combineWith(args.with, keepBoth, tally),
})

const squash = method({
  name: 'squash',
  summary: 'Combines the objects of an array into one, as `merge` does.',
  examples: [
    { mapping: 'root = this.squash()', input: '[{"on":1},{"off":2},{"on":3}]', output: '{"off":2,"on":[1,3]}' },
  ],
  bareErrors: true,
  create: () => (value) => mergeAll(getArray(value)),
})

export const merging: Topic = { title: 'Merging', methods: [assign, merge, squash] }
