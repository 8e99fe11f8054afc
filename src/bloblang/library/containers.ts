import { checkElementCount } from '../limits.ts'
import { asMappingError, WrongType } from '../mapping-error.ts'
import type { Query } from '../param.ts'
import type { Tally } from '../values/tally.ts'
import { isArray, isObject, type Outcome, type Value, type ValueObject } from '../values/value.ts'

export function getArray(value: Outcome): readonly Value[] {
  if (isArray(value)) return value
  throw new WrongType(value, 'array')
}

export function getObject(value: Outcome): ValueObject {
  if (isObject(value)) return value
  throw new WrongType(value, 'object')
}

/** An array with `more` at its end. It is the same array if the `tally` of a fold allows that. */
export function extend(array: readonly Value[], more: readonly Value[], tally: Tally | undefined): readonly Value[] {
  checkElementCount(array.length + more.length)
  if (!tally) return [...array, ...more]
  const extended = tally.writableArray(array)
  for (const element of more) extended.push(element)
  return extended
}

/** Converts each element. An error is prefixed with what `where` says of the element's position. */
export function mapElements<T>(
  array: readonly Value[],
  convert: (element: Value) => T,
  where: (position: number) => string,
): T[] {
  const results: T[] = []
  try {
    for (const element of array) results.push(convert(element))
  } catch (error) {
    throw asMappingError(error).prefix(where(results.length))
  }
  return results
}

/** Runs a query on an element, and prefixes an error with the element's position. */
export function ask(query: Query, element: Value, context: string, position: number): Outcome {
  try {
    return query(element)
  } catch (error) {
    throw asMappingError(error).prefix(`${context} ${position}`)
  }
}
