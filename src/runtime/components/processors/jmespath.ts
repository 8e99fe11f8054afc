import { isDeepStrictEqual } from 'node:util'
import type { Functions } from '@aws-lambda-powertools/jmespath/functions'
import { lazyModule } from '../../../bloblang/lazy.ts'
import { doubleOf } from '../../../bloblang/values/number.ts'
import { compareText, sortedKeys } from '../../../bloblang/values/text.ts'
import { valueToText } from '../../../bloblang/values/to-text.ts'
import { isArray, isNumeric, isObject, type Value } from '../../../bloblang/values/value.ts'
import { processor } from '../../component/declaration.ts'
import { eachMessage } from '../../component/each-message.ts'
import { InvalidValue, refine, string } from '../../config/fields/index.ts'
import { withPlainNumbers } from '../plain-numbers.ts'

const library = lazyModule<typeof import('@aws-lambda-powertools/jmespath')>('@aws-lambda-powertools/jmespath')
const functionsLibrary = lazyModule<{ Functions: new () => Functions }>('@aws-lambda-powertools/jmespath/functions')

type Json = Parameters<ReturnType<typeof library>['search']>[1]

/** The integers of a document that a double would round, by the double that stands for each. */
type LongIntegers = Map<number, Value>

function toJson(value: Value, long: LongIntegers): unknown {
  if (value === null || (typeof value !== 'object' && typeof value !== 'bigint')) return value
  if (isArray(value)) return value.map((item) => toJson(item, long))
  if (isObject(value)) {
    const entries = sortedKeys(value).map((key) => [key, toJson(value[key] as Value, long)])
    // The library would take an inherited property, such as `constructor`, for a field.
    return Object.setPrototypeOf(Object.fromEntries(entries), null)
  }
  if (!isNumeric(value)) return valueToText(value)
  let double = doubleOf(value)
  if (Math.abs(double) <= Number.MAX_SAFE_INTEGER) return double
  const exact = withPlainNumbers(value)
  // Two integers that round alike get doubles of their own, so that each comes back as it was.
  while (long.has(double) && valueToText(long.get(double) as Value) !== valueToText(exact)) double *= 1 + Number.EPSILON
  long.set(double, exact)
  return double
}

function fromJson(json: unknown, long: LongIntegers): Value {
  if (typeof json === 'number') return long.get(json) ?? (Number.isFinite(json) ? json : null)
  if (Array.isArray(json)) return json.map((item) => fromJson(item, long))
  if (typeof json === 'string' || typeof json === 'boolean') return json
  if (typeof json !== 'object' || json === null) return null
  return Object.fromEntries(Object.entries(json).map(([key, item]) => [key, fromJson(item, long)]))
}

/** The library's functions take their arguments as one array. */
type LibraryFunction = (args: unknown[]) => unknown

/** What `&query` gives. */
interface Expression {
  visit(item: unknown): unknown
}

const isBlank = (arg: unknown): boolean => typeof arg === 'string' && arg.trim() === ''

/** The library's functions, with those corrected that depart from the specification. */
function correctedFunctions(): Functions {
  const functions = new (functionsLibrary().Functions)()
  const byName = functions as unknown as Record<string, LibraryFunction>
  function correct(name: string, correction: (args: unknown[], original: LibraryFunction) => unknown): void {
    const original = (byName[name] as LibraryFunction).bind(functions)
    byName[name] = (args) => correction(args, original)
  }
  // These two change their argument, and go by the locale or by UTF-16 units.
  correct('funcSort', (args, original) => {
    const sorted = original(structuredClone(args)) as unknown[]
    return typeof sorted[0] === 'string' ? (sorted as string[]).sort(compareText) : sorted
  })
  correct('funcReverse', (args, original) => {
    const [first] = args
    return typeof first === 'string' ? [...first].reverse().join('') : original(structuredClone(args))
  })
  // This one takes 0, false and the empty string for null.
  correct('funcNotNull', (args, original) => args.find((arg) => arg !== null) ?? original(args))
  // So does this one, but not once each result is within an array.
  correct('funcMap', ([expression, ...rest], original) => {
    const visit = (item: unknown): unknown[] => [(expression as Expression).visit(item)]
    return (original([{ visit }, ...rest]) as unknown[][]).map(([result]) => result ?? null)
  })
  // This one compares arrays and objects by identity, and turns what it seeks in a string into text.
  correct('funcContains', (args, original) => {
    const [subject, sought] = args
    const isFound = original(args)
    if (!Array.isArray(subject)) return isFound && typeof sought === 'string'
    if (isFound || typeof sought !== 'object') return isFound
    // A clone of an object has the usual prototype, wherever the object came from.
    const plain = structuredClone(sought)
    return structuredClone(subject).some((item) => isDeepStrictEqual(item, plain))
  })
  // This one takes blank text for 0.
  correct('funcToNumber', (args, original) => original(args.map((arg) => (isBlank(arg) ? null : arg))))
  correct('funcLength', (args, original) => original(args.map((arg) => (typeof arg === 'string' ? [...arg] : arg))))
  return functions
}

function checkQuery(query: string): string {
  const { search, EmptyExpressionError, LexerError, ParseError } = library()
  try {
    search(query, null)
  } catch (error) {
    const isSyntax = [EmptyExpressionError, LexerError, ParseError].some((type) => error instanceof type)
    if (isSyntax) throw new InvalidValue((error as Error).message)
  }
  return query
}

export const jmespath = processor({
  name: 'jmespath',
  summary: 'Replaces each message with the result of a JMESPath query.',
  description: 'An integer beyond 2^53 passes through exactly, but sums and comparisons see it as a float.',
  fields: { query: refine(string({ doc: 'The query.' }), checkQuery) },
  examples: [{ config: { query: 'tags[?n > `1`].name' }, input: ['{"tags":[{"name":"a","n":2}]}'], output: ['["a"]'] }],
  create({ query }, context) {
    // The library keeps parsed queries in a plain object, where it would find one named `constructor` already.
    const spaced = `${query} `
    const options = { customFunctions: correctedFunctions() }
    return {
      isolated: true,
      process: eachMessage(context, (message) => {
        const long: LongIntegers = new Map()
        const result = library().search(spaced, toJson(message.value(), long) as Json, options)
        return message.withValue(fromJson(result, long))
      }),
    }
  },
})
