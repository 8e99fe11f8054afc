import type { Code } from './code.ts'
import type { Ownership } from './ownership.ts'
import type { Node } from './tree.ts'
import type { Writer } from './writer.ts'

/** A value that `this` can stand for. The message's own is parsed only when it is first read. */
export interface Context {
  /** Writes the code that reads the value. An error names `path`, which the query was about to follow. */
  read(path: readonly string[]): Code
  /** Like `read`, but a message that is not JSON gives null. */
  readOrNull(): Code
  /** What `this` is inside a lambda that has named this value. */
  readonly outer: Context | undefined
}

/** What all the queries of one mapping or map share. */
export interface Frame {
  readonly variables: ReadonlyMap<string, Code>
  /** The function that each map became. */
  readonly maps: ReadonlyMap<string, Code>
  /** Undefined in an interpolation, which has no root. */
  readonly root: Ownership | undefined
  readonly metadata: Ownership
}

/** What the names in a query stand for at one place in a mapping. */
export interface Scope {
  readonly out: Writer
  readonly frame: Frame
  readonly context: Context
  readonly names: ReadonlyMap<string, Context>
  /** The position in the batch of the message that functions read. */
  readonly index: Code
  /** Within a step of `fold`: its `Tally`, and the calls that may have it. */
  readonly step?: { readonly tally: Code; readonly calls: ReadonlySet<Node> }
  /** Writes the code that works out a node, and gives a name or a literal that holds its value. */
  emit(node: Node, scope: Scope): Code
}

export function emit(node: Node, scope: Scope): Code {
  return scope.emit(node, scope)
}

export function valueContext(value: Code, outer: Context | undefined): Context {
  return { read: () => value, readOrNull: () => value, outer }
}

/** The scope in which `this` is `value`. */
export function withThis(scope: Scope, value: Code): Scope {
  return { ...scope, context: valueContext(value, scope.context) }
}

/** Whether a node's numbers most likely come straight from the message. It decides only a word in an error. */
export function readsDocument(node: Node): boolean {
  return node.kind === 'field' && node.base !== 'root'
}
