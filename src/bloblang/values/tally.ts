import { copyFor, listable, listedEntries } from './table.ts'
import { isArray, isObject, type Outcome, type Value, type ValueObject } from './value.ts'

/** An addition of this many values is always searched. */
const SMALL_ADDITION = 64

/**
 * Copy on write for one run of `fold`. Once the calls that end a step have their arguments, nothing reads the old tally
 * again, so they may change the containers that earlier steps made. Each of those has one place in the tally, and none is
 * held by a container from elsewhere. Whatever might break that rule makes them count as shared again.
 */
export class Tally {
  /** What the step in hand was given. */
  current: Outcome = null
  /** Weak, since a step may drop what an earlier one made. */
  #made: WeakSet<object> | undefined
  /** How many values those had when they were made: the least that it would cost to make them again. */
  #copied = 0
  /** Large containers that were admitted before. They never change, so they hold nothing that is still ours alone. */
  #admitted: WeakSet<object> | undefined

  /** Takes note of a value that is about to go into the tally. Any parts of the tally that it holds are now shared. */
  admit(addition: Value): void {
    if (this.#made === undefined) return
    const found = [addition]
    for (const value of found) {
      if ((!isArray(value) && !isObject(value)) || this.#admitted?.has(value)) continue
      this.#made.delete(value)
      const children = isArray(value) ? value : listedEntries(value).values
      if (children.length > SMALL_ADDITION) {
        this.#admitted ??= new WeakSet()
        this.#admitted.add(value)
      }
      if (found.length + children.length > this.#copied + SMALL_ADDITION) {
        // A copy of the tally is cheaper than the search.
        this.#shareAll()
        return
      }
      for (const child of children) found.push(child)
    }
  }

  /**
   * Takes note of the value that a call is about to add to, which may be built around parts of the tally. Gives no tally
   * for a value from elsewhere, since the next step would most likely copy it again.
   */
  startFrom(target: Outcome): Tally | undefined {
    if (typeof target === 'object' && target !== null && this.#made?.has(target)) return this
    this.#shareAll()
    return target === this.current ? this : undefined
  }

  writableArray(array: readonly Value[]): Value[] {
    if (this.#made?.has(array)) return array as Value[]
    return this.#remember(array.slice(), array.length)
  }

  /** `other` is the object whose keys it is to take. */
  writableObject(object: ValueObject, other: ValueObject): Record<string, Value> {
    if (this.#made?.has(object)) return object as Record<string, Value>
    const copy = copyFor(object, other)
    // This also makes a table give up its arrays, which it might otherwise lend to other values.
    return this.#remember(copy, Object.keys(listable(copy)).length)
  }

  #remember<T extends object>(container: T, size: number): T {
    this.#made ??= new WeakSet()
    this.#made.add(container)
    this.#copied += size
    return container
  }

  #shareAll(): void {
    this.#made = undefined
    this.#copied = 0
  }
}
