import { noteUnwritable } from './unwritable.ts'
import { type NumberSize, type Numeric, SizedNumber, SpelledNumber, WholeFloat } from './value.ts'

export const MAX_INT64 = 2n ** 63n - 1n
export const MIN_INT64 = -(2n ** 63n)
export const MAX_UINT64 = 2n ** 64n - 1n
/** A double keeps any number of this many digits. */
export const EXACT_DIGITS = 15

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER)
const LONGEST_SAFE_INTEGER = `${Number.MIN_SAFE_INTEGER}`.length
const INTEGER_TEXT = /^-?\d+$/

export type Integer = number | bigint
export type Float = number | WholeFloat

/** The value that stands for a float. */
export function float(value: number): Float {
  if (!Number.isFinite(value)) noteUnwritable()
  return Number.isSafeInteger(value) ? new WholeFloat(value) : value
}

/** The value that stands for an integer. */
export function integer(value: bigint): Integer {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value
}

/** An integer after it has wrapped around, as one of 64 bits does. */
export function wrapInteger(value: bigint): Integer {
  return integer(BigInt.asIntN(64, value))
}

export function isInteger(value: unknown): value is Integer {
  return Number.isSafeInteger(value) || typeof value === 'bigint'
}

export function sizedInteger(size: NumberSize, value: Integer): SizedNumber {
  return new SizedNumber(size, value, `${value}`)
}

/** The nearest double. A spelled number that is too large for one gives infinity. */
export function doubleOf(value: Numeric): number {
  // Adding zero turns the integer -0 into 0.
  if (typeof value === 'number') return value + 0
  if (typeof value === 'bigint') return Number(value)
  if (value instanceof WholeFloat) return value.value
  return value instanceof SizedNumber ? doubleOf(value.plain) : Number(value.text)
}

/** A number as arithmetic sees it, without its spelling. Undefined if it is too large for a float. */
export function unspelled(value: Numeric): Integer | Float | undefined {
  if (!(value instanceof SpelledNumber)) return value
  if (value instanceof SizedNumber) return value.plain
  if (INTEGER_TEXT.test(value.text)) return numberLiteral(value.text) ?? numberLiteral(`${value.text}.0`)
  const double = Number(value.text)
  return Number.isFinite(double) ? float(double) : undefined
}

/** The value of digits with an optional sign and fraction. Undefined if it is out of range. */
export function numberLiteral(text: string): Integer | Float | undefined {
  if (text.includes('.')) {
    const double = Number(text)
    return Number.isFinite(double) ? float(double) : undefined
  }
  const whole = BigInt(text)
  return whole >= MIN_INT64 && whole <= MAX_INT64 ? integer(whole) : undefined
}

/** Drops the fraction. NaN, or a float that is out of range, gives the lowest integer, as Go does on x86. */
export function truncate(double: number): Integer {
  const whole = Math.trunc(double)
  if (Number.isSafeInteger(whole)) return whole + 0
  return Math.abs(whole) < 2 ** 63 ? BigInt(whole) : MIN_INT64
}

/** A number as `string()` gives it. */
export function numberToText(value: Numeric): string {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? `${value}` : floatToText(value)
  if (typeof value === 'bigint') return `${value}`
  return value instanceof WholeFloat ? floatToText(value.value) : value.text
}

/** The same as `${double}` for a finite number, which would also fill a cache with strings that only a full collection frees. */
export function shortestDigits(double: number): string {
  return JSON.stringify(double)
}

/** The shortest digits, with an exponent from a million up and below a ten-thousandth, as Go prints a float. */
export function floatToText(double: number): string {
  const size = Math.abs(double)
  if (size >= 1e-4 && size < 1e6) return shortestDigits(double)
  if (size === 0) return Object.is(double, -0) ? '-0' : '0'
  if (Number.isNaN(double)) return 'NaN'
  if (size === Number.POSITIVE_INFINITY) return double > 0 ? '+Inf' : '-Inf'
  return padExponent(double.toExponential())
}

/** Go writes at least two digits in an exponent. */
export function padExponent(text: string): string {
  return text.replace(/e([+-])(\d)$/, 'e$10$2')
}

/** The value of a number in a JSON document: a plain one if it would print as it was spelled, wherever it is printed. */
export function numberFromJson(text: string): Numeric {
  // Prices such as 9.90, and 64-bit ids, are settled without converting them there and back.
  if (text.includes('.') ? text.endsWith('0') : text.length > LONGEST_SAFE_INTEGER) return new SpelledNumber(text)
  const double = Number(text)
  const size = Math.abs(double)
  const printsPlainly = Number.isSafeInteger(double) || (size >= 1e-4 && size < 1e6)
  return printsPlainly && shortestDigits(double) === text ? double : new SpelledNumber(text)
}
