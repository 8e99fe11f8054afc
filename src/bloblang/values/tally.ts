import { listable, listedEntries, tableOf } from './table.ts'
import { isArray, isObject, type Outcome, type Value, type ValueObject } from './value.ts'

/** An addition of this many values is always searched. */
const SMALL_ADDITION = 64

/**
 * Copy on write for one run of `fold`. Once the calls that end a step have their arguments, nothing reads the old tally
 * again, so they may change the containers that earlier steps made. Each of those has one place in the tally, and none is
 * held by a container from elsewhere. Whatever might break that rule makes them all count as shared again.
 */
export class Tally {
  readonly #made = new Set<Outcome>()
  /** How many values those had when they were made: the least that it would cost to make them again. */
  #copied = 0

  /** Takes note of a value that is about to go into the tally, and may hold parts of it. */
  admit(addition: Value): void {
    if (this.#made.size > 0 && this.#mayHoldPart(addition)) this.#shareAll()
  }

  /** Takes note of the value that a call is about to add to, which may be built around parts of the tally. */
  startFrom(target: Outcome): void {
    if (!this.#made.has(target)) this.#shareAll()
  }

  writableArray(array: readonly Value[]): Value[] {
    if (this.#made.has(array)) return array as Value[]
    return this.#remember(array.slice(), array.length)
  }

  writableObject(object: ValueObject): Record<string, Value> {
    if (this.#made.has(object)) return object as Record<string, Value>
    const keys = Object.keys(object)
    // The keys are mostly data, and will be many, so the hash table behind a table suits them from the start.
    const hashTable = listable(tableOf(keys, Object.values(object)))
    return this.#remember(hashTable as Record<string, Value>, keys.length)
  }

  #remember<T extends Value>(container: T, size: number): T {
    this.#made.add(container)
    this.#copied += size
    return container
  }

  #shareAll(): void {
    this.#made.clear()
    this.#copied = 0
  }

  /** Gives up where a copy of the tally would be cheaper than the search. */
  #mayHoldPart(addition: Value): boolean {
    const found = [addition]
    for (const value of found) {
      if (!isArray(value) && !isObject(value)) continue
      const children = isArray(value) ? value : listedEntries(value).values
      if (this.#made.has(value) || found.length + children.length > this.#copied + SMALL_ADDITION) return true
      for (const child of children) found.push(child)
    }
    return false
  }
}
