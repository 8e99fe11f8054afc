import { MappingError, typeName } from './mapping-error.ts'
import { getBool, getFloat, getInteger, getTimestamp } from './values/coerce.ts'
import type { Tally } from './values/tally.ts'
import { decodeText } from './values/text.ts'
import { isArray, isObject, type Outcome, type Value, type ValueObject } from './values/value.ts'

/** An argument that is run on demand. A method gives it the value for `this`; a function's keeps that of the call. */
export type Query = (value: Outcome) => Outcome

/** The query of a fold. With a `tally`, the calls that end it add to that in place. */
export type Step = (value: Outcome, tally: Tally | undefined) => Outcome

export type ParamType =
  'string' | 'bytes' | 'integer' | 'float' | 'bool' | 'timestamp' | 'array' | 'object' | 'any' | 'query'

/** One parameter of a function or method. `T` is what the implementation receives. */
export interface Param<T = unknown> {
  readonly type: ParamType
  readonly doc: string
  readonly required: boolean
  readonly default: Value | undefined
  /** Takes any number of unnamed arguments. */
  readonly variadic: boolean
  /** Refuses an argument that is computed. */
  readonly literal: boolean
  /** Marks a query as a `Step`. */
  readonly isStep?: true
  /** Checks and converts an argument. */
  readonly read: (argument: Outcome) => T
}

export type Params = Readonly<Record<string, Param>>

/** The arguments that an implementation receives, by parameter name. */
export type Args<P extends Params> = { readonly [Name in keyof P]: P[Name] extends Param<infer T> ? T : never }

interface ParamOptions {
  readonly doc: string
  readonly default?: Value
  readonly optional?: boolean
  readonly literal?: boolean
}

interface ParamFactory<T> {
  (options: { doc: string; optional: true; literal?: boolean }): Param<T | undefined>
  (options: { doc: string; default?: Value; literal?: boolean }): Param<T>
}

function factory<T>(type: ParamType, read: (argument: Outcome) => T): ParamFactory<T> {
  return (options: ParamOptions) => ({
    type,
    doc: options.doc,
    required: !options.optional && options.default === undefined,
    default: options.default,
    variadic: false,
    literal: options.literal ?? false,
    read,
  })
}

function refuse(argument: Outcome, expected: string): never {
  throw new MappingError(`wrong argument type, expected ${expected}, got ${typeName(argument)}`)
}

function readString(argument: Outcome): string {
  if (typeof argument === 'string') return argument
  return Buffer.isBuffer(argument) ? decodeText(argument) : refuse(argument, 'string')
}

/** `deleted()` and `nothing()` cannot be kept in a container, where they stand as null. */
export function storable(outcome: Outcome): Value {
  return typeof outcome === 'symbol' ? null : outcome
}

/** The kinds of parameter. */
export const param = {
  string: factory('string', readString),
  /** An integer as a `number`, for sizes and positions. */
  integer: factory('integer', (argument) => Number(getInteger(argument))),
  /** An integer with all of its 64 bits. */
  int64: factory('integer', (argument) => BigInt(getInteger(argument))),
  float: factory('float', getFloat),
  bool: factory('bool', getBool),
  timestamp: factory('timestamp', getTimestamp),
  array: factory<readonly Value[]>('array', (argument) => (isArray(argument) ? argument : refuse(argument, 'array'))),
  object: factory<ValueObject>('object', (argument) => (isObject(argument) ? argument : refuse(argument, 'object'))),
  any: factory<Value>('any', storable),
  query: factory<Query>('query', (argument) => () => argument),
  step: (options: ParamOptions): Param<Step> => ({ ...param.query(options), isStep: true }) as Param<Step>,
  /** All the arguments, as an array. It must be the only parameter. */
  rest: ({ doc }: { doc: string }): Param<readonly Value[]> => ({
    type: 'any',
    doc,
    required: false,
    default: undefined,
    variadic: true,
    literal: false,
    read: (all) => (isArray(all) ? all.map(storable) : refuse(all, 'array')),
  }),
}
