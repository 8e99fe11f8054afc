// Numbers in strings, with the syntax and the errors of Go's strconv.

import { MappingError } from '../mapping-error.ts'
import { EXACT_DIGITS, MAX_INT64, MAX_UINT64, MIN_INT64 } from './number.ts'
import { quote } from './quote.ts'

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/
const HEX_FLOAT = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)$/i
const INFINITY = /^[+-]?inf(?:inity)?$/i
const PREFIXED_INTEGER = /^(?:0x[\da-f]+|0b[01]+|0o[0-7]+|[1-9]\d*)$/i
const OCTAL = /^0[0-7]*$/

/** The commonest kind of number needs no pattern. Gives -1 for any other text. */
function shortWholeNumber(text: string): number {
  if (text === '' || text.length > EXACT_DIGITS) return -1
  let whole = 0
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 0x30
    if (digit < 0 || digit > 9) return -1
    whole = whole * 10 + digit
  }
  return whole
}

export function parseFloat64(text: string): number {
  const whole = shortWholeNumber(text)
  if (whole >= 0) return whole
  const double = DECIMAL.test(text) ? Number(text) : parseRareFloat(text)
  if (double === undefined) throw numberError('ParseFloat', text, 'invalid syntax')
  if (Math.abs(double) === Number.POSITIVE_INFINITY && !INFINITY.test(text)) {
    throw numberError('ParseFloat', text, 'value out of range')
  }
  return double
}

function parseRareFloat(text: string): number | undefined {
  if (INFINITY.test(text)) return text.startsWith('-') ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY
  if (text.toLowerCase() === 'nan') return Number.NaN
  const digits = withoutSeparators(text)
  if (DECIMAL.test(digits)) return Number(digits)
  const [, sign, whole, fraction = '', exponent] = HEX_FLOAT.exec(digits) ?? []
  if (exponent === undefined) return undefined
  const mantissa = Number(BigInt(`0x${whole}${fraction}`))
  const size = mantissa === 0 ? 0 : mantissa * 2 ** (Number(exponent) - 4 * fraction.length)
  return sign === '-' ? -size : size
}

/** Reads a signed integer in the base that its prefix names: `0x`, `0b`, `0o` or `0`. */
export function parseInt64(text: string): bigint {
  const size = parseDigits(/^[+-]/.test(text) ? text.slice(1) : text)
  if (size === undefined) throw numberError('ParseInt', text, 'invalid syntax')
  const whole = text.startsWith('-') ? -size : size
  if (whole > MAX_INT64 || whole < MIN_INT64) throw numberError('ParseInt', text, 'value out of range')
  return whole
}

export function parseUint64(text: string): bigint {
  const whole = parseDigits(text)
  if (whole === undefined) throw numberError('ParseUint', text, 'invalid syntax')
  if (whole > MAX_UINT64) throw numberError('ParseUint', text, 'value out of range')
  return whole
}

function parseDigits(text: string): bigint | undefined {
  const digits = withoutSeparators(text)
  if (OCTAL.test(digits)) return BigInt(`0o${digits}`)
  return PREFIXED_INTEGER.test(digits) ? BigInt(digits) : undefined
}

/** An underscore may stand between two digits, or after the prefix of a base. */
function withoutSeparators(text: string): string {
  if (!text.includes('_')) return text
  const separator = /^[+-]?0x/i.test(text) ? /(?<=[\da-fx])_(?=[\da-f])/gi : /(?<=\d|^0[bo])_(?=\d)/gi
  return text.replace(separator, '')
}

export function numberError(parser: string, text: string, cause: string): MappingError {
  return new MappingError(`strconv.${parser}: parsing ${quote(text)}: ${cause}`)
}
