import type { AnySchema, SchemaValidateFunction, ValidateFunction } from 'ajv'
import { lazyModule } from '../lazy.ts'
import { compileRegex } from '../regex/regex.ts'
import { parseFirstJson } from '../values/json/parse.ts'
import { writeJson } from '../values/json/write.ts'
import { sortedKeys } from '../values/text.ts'
import { isArray, isObject, type Value } from '../values/value.ts'
import { FORMATS } from './json-schema-formats.ts'
import { describeViolations, type Violation } from './json-schema-wording.ts'

export type { Violation }

const ajvModule = lazyModule<typeof import('ajv')>('ajv')

export interface SchemaSource {
  /** Where the schema came from, such as a `file:` URL. A relative `$ref` is resolved against it. */
  readonly url: string
  /** The text of another schema that is referred to. */
  read(url: string): string
}

/** Keywords whose values are data, and not schemas. */
const DATA_KEYWORDS = ['const', 'enum', 'default', 'examples']
const SCHEMA_MAPS = ['properties', 'patternProperties', 'definitions', '$defs', 'dependencies']

/**
 * Compiles a schema of draft 4, 6 or 7, and throws if it is not valid. The result lists what is wrong with a value.
 * Without `source`, a `$ref` may point only into the schema itself.
 */
export function compileJsonSchema(text: string, source?: SchemaSource): (value: Value) => Violation[] {
  const validate = compile(text, source)
  return (value) => (validate(plain(value)) ? [] : describeViolations(validate.errors ?? []))
}

/** The value as its JSON would be read. Keys go around `JSON.parse`, which in Node 26 can misread one with an escape. */
function plain(value: Value): unknown {
  if (isArray(value)) return value.map(plain)
  if (isObject(value)) return Object.fromEntries(sortedKeys(value).map((key) => [key, plain(value[key] as Value)]))
  if (typeof value === 'string' && value.isWellFormed()) return value
  return JSON.parse(writeJson(value))
}

function readSchema(text: string): AnySchema {
  const schema = parseFirstJson(text)
  // Ajv would take an array for a list of schemas.
  if (!isObject(schema) && typeof schema !== 'boolean') throw new Error('a schema must be an object, true or false')
  return asDraft7(plain(schema)) as AnySchema
}

function compile(text: string, source: SchemaSource | undefined): ValidateFunction {
  // Patterns run in linear time, like all others. Ajv tells them apart by their text.
  const regExp = (pattern: string): { test(text: string): boolean; toString(): string } => {
    const regex = compileRegex(pattern)
    return { test: (text) => regex.test(text), toString: () => pattern }
  }
  const ajv = new (ajvModule().Ajv)({
    allErrors: true,
    verbose: true,
    strict: false,
    logger: false,
    ownProperties: true,
    ignoreKeywordsWithRef: true,
    formats: FORMATS,
    code: { regExp: Object.assign(regExp, { code: 'compileRegex' }) },
  })
  ajv
    .removeKeyword('multipleOf')
    .addKeyword({ keyword: 'multipleOf', type: 'number', validate: divides, errors: false })
    .removeKeyword('uniqueItems')
    .addKeyword({
      keyword: 'uniqueItems',
      type: 'array',
      schemaType: 'boolean',
      before: 'contains',
      validate: hasNoRepeats,
    })
  const url = source?.url ?? 'schema'
  const loaded = new Set([url])
  ajv.addSchema(readSchema(text), url)
  // Ajv names one missing schema each time that it fails to compile.
  for (;;) {
    try {
      return ajv.getSchema(url) as ValidateFunction
    } catch (error) {
      const missing = error instanceof ajvModule().MissingRefError ? error.missingSchema : url
      if (source === undefined || loaded.has(missing)) throw error
      loaded.add(missing)
      ajv.addSchema(readSchema(source.read(missing)), missing)
    }
  }
}

/** Ajv compares each item with every other. This finds all repeats in one pass. */
const hasNoRepeats: SchemaValidateFunction = (isAsked: boolean, items: Value[]) => {
  if (!isAsked) return true
  const latest = new Map<string, number>()
  hasNoRepeats.errors = items.flatMap((item, j) => {
    const text = writeJson(item)
    const i = latest.get(text)
    latest.set(text, j)
    return i === undefined ? [] : [{ keyword: 'uniqueItems', params: { i, j } }]
  })
  return hasNoRepeats.errors.length === 0
}

/** By their decimal digits, since as floats 0.3 is no multiple of 0.1. */
function divides(divisor: number, value: number): boolean {
  if (!Number.isFinite(value)) return false
  const [a, b] = [decimal(value), decimal(divisor)]
  const lowest = Math.min(a.exponent, b.exponent)
  return (a.digits * 10n ** BigInt(a.exponent - lowest)) % (b.digits * 10n ** BigInt(b.exponent - lowest)) === 0n
}

function decimal(value: number): { digits: bigint; exponent: number } {
  const [mantissa = '', exponent] = value.toExponential().split('e')
  const [whole = '', fraction = ''] = mantissa.split('.')
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length }
}

/** Rewrites what draft 4 spells differently, and drops what Ajv would act on though no draft has it. */
function asDraft7(schema: unknown): unknown {
  if (Array.isArray(schema)) return schema.map(asDraft7)
  if (typeof schema !== 'object' || schema === null) return schema
  const { $schema: _draft, $async: _isAsync, nullable: _nullable, id, ...keywords } = schema as Record<string, unknown>
  if (typeof id === 'string') keywords.$id ??= id
  if (typeof keywords.$ref === 'string') delete keywords.type
  for (const [flag, limit] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (keywords[flag] === false) delete keywords[flag]
    if (keywords[flag] !== true) continue
    keywords[flag] = keywords[limit]
    delete keywords[limit]
  }
  return mapValues(keywords, (value, keyword) => {
    if (DATA_KEYWORDS.includes(keyword)) return value
    return SCHEMA_MAPS.includes(keyword) && value instanceof Object ? mapValues(value, asDraft7) : asDraft7(value)
  })
}

function mapValues(object: object, convert: (value: unknown, key: string) => unknown): object {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value, key)]))
}
