import { form, type MethodDeclaration, method, type Topic } from '../declaration.ts'
import { checkSize } from '../limits.ts'
import { MappingError, WrongType } from '../mapping-error.ts'
import { param, storable } from '../param.ts'
import { getFloat } from '../values/coerce.ts'
import { checkExtent } from '../values/extent.ts'
import { float } from '../values/number.ts'
import { Tally } from '../values/tally.ts'
import { sortedKeys } from '../values/text.ts'
import { isNumeric, NOTHING, type Outcome, setKey, type Value } from '../values/value.ts'
import { getArray, getObject, mapElements } from './containers.ts'

const filter = form({
  name: 'filter',
  summary: 'Keeps the elements of an array, or the entries of an object, for which a test gives true.',
  params: { test: param.query({ doc: 'Run on each element, or on each entry as `key` and `value`.' }) },
  examples: [
    { mapping: 'root = this.filter(line -> line.qty > 0)', input: '[{"qty":0},{"qty":2}]', output: '[{"qty":2}]' },
    { mapping: 'root = this.filter(entry -> entry.value != null)', input: '{"fax":null,"id":8}', output: '{"id":8}' },
  ],
})

/** Each step of a fold can double or nest its tally. This many cannot take it far, and cost little if each copies it. */
const FEW_STEPS = 16

const fold = method({
  name: 'fold',
  summary: 'Reduces an array to one value.',
  params: {
    initial: param.any({ doc: 'The first tally.' }),
    query: param.step({ doc: 'Gives the next tally from `tally` and the element, `value`.' }),
  },
  examples: [{ mapping: 'root = this.fold(1, step -> step.tally * step.value)', input: '[2,3,7]', output: '42' }],
  create:
    ({ initial, query }) =>
    (target) => {
      const elements = getArray(target)
      const isLong = elements.length > FEW_STEPS
      const inPlace = isLong ? new Tally() : undefined
      let tally: Outcome = initial
      for (const value of elements) {
        if (inPlace) inPlace.current = tally
        tally = query({ tally: storable(tally), value }, inPlace)
        if (typeof tally === 'string' || tally instanceof Buffer) checkSize(tally.length)
      }
      if (isLong && typeof tally === 'object') checkExtent(tally)
      return tally
    },
})

const mapEach = form({
  name: 'map_each',
  summary: 'Replaces each element of an array, or each value of an object. `deleted()` drops one; no value keeps it.',
  params: { query: param.query({ doc: 'Run on each element, or on each entry as `key` and `value`.' }) },
  examples: [
    {
      mapping: 'root = this.map_each(n -> if n < 0 { deleted() } else { n * 10 })',
      input: '[1,-1,2]',
      output: '[10,20]',
    },
    { mapping: 'root = this.map_each(entry -> entry.value.length())', input: '{"seats":[4,5]}', output: '{"seats":2}' },
  ],
})

const mapEachKey = method({
  name: 'map_each_key',
  summary: 'Renames each key of an object.',
  params: { query: param.query({ doc: 'Gives the new name of a key. No value keeps the old one.' }) },
  examples: [{ mapping: 'root = this.map_each_key(key -> "old_" + key)', input: '{"id":1}', output: '{"old_id":1}' }],
  create:
    ({ query }) =>
    (value) => {
      const object = getObject(value)
      const renamed: Record<string, Value> = {}
      // Two keys can be given one name, and the order of the input should not decide which of them wins.
      for (const key of sortedKeys(object)) {
        const name = query(key)
        if (typeof name !== 'string' && name !== NOTHING) {
          throw new WrongType(name, 'string').prefix('unexpected result from key mapping')
        }
        setKey(renamed, name === NOTHING ? key : name, object[key] ?? null)
      }
      return renamed
    },
})

function extreme(
  name: string,
  word: string,
  output: string,
  beats: (a: number, b: number) => boolean,
): MethodDeclaration {
  return method({
    name,
    summary: `The ${word} number in an array, as a float.`,
    examples: [{ mapping: `root = this.${name}()`, input: '[4,11.5,-2]', output }],
    create: () => (value) => {
      const numbers = mapElements(getArray(value), getFloat, (position) => `index ${position} of array`)
      if (numbers.length === 0) throw new MappingError('the array was empty')
      return float(numbers.reduce((best, number) => (beats(number, best) ? number : best)))
    },
  })
}

const sum = method({
  name: 'sum',
  summary: 'Adds up the numbers in an array, as floats.',
  examples: [{ mapping: 'root = this.sum()', input: '[4,11.5,-2]', output: '13.5' }],
  bareErrors: true,
  create: (_args, site) => (value) => {
    if (isNumeric(value)) return value
    if (!Array.isArray(value)) throw new WrongType(value, 'array').blame(site.target)
    let total = 0
    for (const element of value) {
      if (!isNumeric(element)) {
        // Benthos names the last element that is not a number.
        const position = value.findLastIndex((other) => !isNumeric(other))
        throw new WrongType(value[position], 'number').prefix(`index ${position}`)
      }
      total += getFloat(element)
    }
    return float(total)
  },
})

export const transforming: Topic = {
  title: 'Mapping and reducing',
  methods: [
    filter,
    fold,
    mapEach,
    mapEachKey,
    extreme('max', 'highest', '11.5', (a, b) => a > b),
    extreme('min', 'lowest', '-2', (a, b) => a < b),
    sum,
  ],
}
