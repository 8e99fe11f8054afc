import { method, type Topic } from '../declaration.ts'
import { checkElementCount, checkSize } from '../limits.ts'
import { MappingError, WrongType } from '../mapping-error.ts'
import { param, storable } from '../param.ts'
import { byteLength, decodeText, encodeText, isAscii, mendText } from '../values/text.ts'
import { isArray, isObject } from '../values/value.ts'
import { extend, getArray, mapElements } from './containers.ts'
import { textOf } from './text-bodies.ts'

function totalLength(parts: readonly { readonly length: number }[]): number {
  let total = 0
  for (const { length } of parts) total += length
  return total
}

const append = method({
  name: 'append',
  summary: 'Adds elements to the end of an array.',
  params: { elements: param.rest({ doc: 'The elements to add.' }) },
  examples: [
    { mapping: 'root = this.append("sorted", "sent")', input: '["received"]', output: '["received","sorted","sent"]' },
  ],
  addsToTally: true,
  create({ elements }, _site, tally) {
    tally?.admit(elements)
    return (value) => extend(getArray(value), elements, tally?.startFrom(value))
  },
})

const array = method({
  name: 'array',
  summary: 'Puts the value in an array, unless it is one.',
  examples: [
    { mapping: 'root = [this.to.array(), this.cc.array()]', input: '{"to":"a","cc":["b"]}', output: '[["a"],["b"]]' },
  ],
  create: () => (value) => (isArray(value) ? value : [storable(value)]),
})

const concat = method({
  name: 'concat',
  summary: 'Adds the elements of other arrays to the end of an array.',
  params: { arrays: param.rest({ doc: 'The arrays to add.' }) },
  examples: [{ mapping: 'root = this.am.concat(this.pm)', input: '{"am":[7,9],"pm":[14]}', output: '[7,9,14]' }],
  bareErrors: true,
  addsToTally: true,
  create({ arrays }, _site, tally) {
    const others = arrays.map(getArray)
    const added = totalLength(others)
    tally?.admit(others)
    return (value) => {
      const first = getArray(value)
      checkElementCount(first.length + added)
      if (!tally?.startFrom(first)) return first.concat(...others)
      return others.reduce((joined, other) => extend(joined, other, tally), first)
    }
  },
})

const enumerated = method({
  name: 'enumerated',
  summary: 'Pairs each element of an array with its position, as `index` and `value`.',
  examples: [{ mapping: 'root = this.enumerated()', input: '["gold"]', output: '[{"index":0,"value":"gold"}]' }],
  create: () => (elements) => getArray(elements).map((value, index) => ({ index, value })),
})

const flatten = method({
  name: 'flatten',
  summary: 'Replaces each array inside an array with its elements, one level deep.',
  examples: [{ mapping: 'root = this.flatten()', input: '[[1,2],3,[[4]]]', output: '[1,2,3,[4]]' }],
  create: () => (value) => {
    const elements = getArray(value)
    checkElementCount(totalLength(elements.filter(isArray)))
    return elements.flat()
  },
})

const index = method({
  name: 'index',
  summary: 'An element of an array, or one of some bytes as a number. It fails past the end.',
  params: { index: param.integer({ doc: 'The position, from 0. A negative one counts from the end.' }) },
  examples: [{ mapping: 'root = this.index(-1)', input: '["source","weir","sea"]', output: 'sea' }],
  create:
    ({ index }) =>
    (value) => {
      const elements = isArray(value) || !Buffer.isBuffer(value) ? getArray(value) : value
      const position = index < 0 ? elements.length + index : index
      const element = elements[position]
      if (element !== undefined) return element
      throw new MappingError(`index '${position}' was out of bounds for array size: ${elements.length}`)
    },
})

const join = method({
  name: 'join',
  summary: 'Joins an array of strings into one.',
  params: { delimiter: param.string({ doc: 'What goes between them.', optional: true }) },
  examples: [{ mapping: 'root = this.join(" > ")', input: '["home","tools"]', output: 'home > tools' }],
  create:
    ({ delimiter = '' }) =>
    (value) => {
      const texts = mapElements(getArray(value), textOf, (position) => `failed to join element ${position}`)
      checkSize(totalLength(texts) + (texts.length - 1) * delimiter.length)
      return mendText(texts.join(delimiter))
    },
})

const length = method({
  name: 'length',
  summary: 'The number of elements in an array, of keys in an object, or of bytes in a string.',
  examples: [{ mapping: 'root = [this.length(), this.0.length()]', input: '["año"]', output: '[1,4]' }],
  create: () => (value) => {
    if (typeof value === 'string') return byteLength(value)
    if (isArray(value) || Buffer.isBuffer(value)) return value.length
    if (isObject(value)) return Object.keys(value).length
    throw new WrongType(value, 'string', 'array', 'object')
  },
})

const slice = method({
  name: 'slice',
  summary: 'A part of an array, or of the bytes of a string. A negative position counts from the end.',
  params: {
    low: param.integer({ doc: 'The first position.' }),
    high: param.integer({ doc: 'The position after the last. Without it, the part runs to the end.', optional: true }),
  },
  examples: [
    { mapping: 'root = this.card.slice(-4)', input: '{"card":"5500-0004"}', output: '0004' },
    { mapping: 'root = this.slice(1, 3)', input: '[10,20,30,40]', output: '[20,30]' },
  ],
  create({ low, high }) {
    if (high !== undefined && high > 0 && low >= high) {
      throw new MappingError(`lower slice bound ${low} must be lower than upper (${high})`)
    }
    const cut = <T extends { length: number; slice(start: number, end: number): T }>(whole: T): T => {
      const { length } = whole
      const start = low < 0 ? Math.max(0, length + low) : low
      const end = high === undefined ? length : Math.min(length, high < 0 ? Math.max(0, length + high) : high)
      if (start <= end) return whole.slice(start, end)
      const limits = `upper bound (${end}) and target length (${length})`
      throw new MappingError(`lower slice bound ${start} must be lower than or equal to ${limits}`)
    }
    return (value) => {
      if (typeof value === 'string') return isAscii(value) ? cut(value) : decodeText(cut(encodeText(value)))
      if (isArray(value) || Buffer.isBuffer(value)) return cut(value)
      throw new WrongType(value, 'array', 'string')
    }
  },
})

const zip = method({
  name: 'zip',
  summary: 'Groups the elements that have the same position in arrays of one length.',
  params: { arrays: param.rest({ doc: 'The other arrays.' }) },
  examples: [{ mapping: 'root = this.x.zip(this.y)', input: '{"x":[0,5],"y":[2,7]}', output: '[[0,2],[5,7]]' }],
  bareErrors: true,
  create({ arrays }) {
    const others = arrays.map(getArray)
    const checkLength = ({ length }: { length: number }): void => {
      if (length !== others[0]?.length) throw new MappingError("can't zip different length array values")
    }
    others.forEach(checkLength)
    return (value) => {
      const first = getArray(value)
      if (others.length === 0) throw new MappingError('zip requires at least one argument')
      checkLength(first)
      return first.map((element, position) => [element, ...others.map((other) => other[position] ?? null)])
    }
  },
})

export const arrays: Topic = {
  title: 'Arrays',
  methods: [append, array, concat, enumerated, flatten, index, join, length, slice, zip],
}
