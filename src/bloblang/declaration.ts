import type { StateKind } from './footprint.ts'
import type { Mapping, MessageView } from './mapping.ts'
import type { Args, Params } from './param.ts'
import type { Tally } from './values/tally.ts'
import type { Outcome, Value } from './values/value.ts'

/** A mapping for the reference. A test runs every one. */
export interface Example {
  readonly mapping: string
  /** The content of the message. */
  readonly input?: string
  readonly metadata?: Readonly<Record<string, string>>
  /** The content that results. Leave it out when it differs from run to run. */
  readonly output?: string
}

/** The place in a mapping where a function or method is called. */
export interface CallSite {
  /** The folder of the file that holds the call. */
  readonly directory: string
  /** State that this call keeps from message to message. `initial` runs once. */
  state<T>(initial: () => T): T
  /** Reads from the machine. What is read at compile time is noted under `name`, for copies of the mapping to use. */
  read(name: string, read: () => Value): Value
  /** What errors call the value that a method is called on, such as "field `this.a`". */
  readonly target: string
  /** What errors call an argument. */
  sourceOf(param: string): string
  /** Compiles a mapping that can see neither the message nor the machine. */
  parse(text: string): Mapping
}

/** All that is said of a function or method apart from how it works. */
export interface Description<P extends Params = Params> {
  readonly name: string
  readonly summary: string
  /** In the order of unnamed arguments. */
  readonly params?: P
  readonly examples?: readonly Example[]
  /** What to use instead. */
  readonly deprecated?: string
  /** Left out of the reference and of suggestions. */
  readonly hidden?: boolean
  /** Reads the machine (its files, environment or name) or state shared with other mappings. */
  readonly impure?: boolean
  /** A result can depend on earlier calls, so a mapping with this call must stay on one thread. */
  readonly state?: StateKind
  /** Reads the message or its batch. */
  readonly readsMessage?: boolean
  /** Refuses the mapping by throwing. It is given the arguments that are literals, even when others are not. */
  check?(literals: Partial<Args<P>>): void
}

export type FunctionBody = (batch: readonly MessageView[], index: number) => Outcome
export type MethodBody = (value: Outcome) => Outcome

export interface FunctionDeclaration<P extends Params = Params> extends Description<P> {
  /**
   * Does the work that depends only on the arguments. When they are all literals it runs once, and an error refuses
   * the mapping. Otherwise it runs on every call, and an error fails the message.
   */
  create(args: Args<P>, site: CallSite): FunctionBody
}

export interface MethodDeclaration<P extends Params = Params> extends Description<P> {
  /** By default an error names where the value came from: "field `this.a`: ...". This leaves it as thrown. */
  readonly bareErrors?: boolean
  /** When this argument is given, a value that fails reaches the body as null. */
  readonly recoversWith?: keyof P & string
  /** Runs at compile time when the value and the arguments are literals, so that an error refuses the mapping. */
  readonly foldsLiterals?: boolean
  /** Where the call ends a step of `fold`, `create` runs each time, and may be given the `tally`. */
  readonly addsToTally?: true
  /** As for a function. The body must not change the value that it is given, except through the `tally`. */
  create(args: Args<P>, site: CallSite, tally?: Tally): MethodBody
  /** A cheaper body that does the work of the method before this one too. It may fail only as that method does. */
  fuse?(earlier: MethodBody, args: Args<P>): MethodBody | undefined
}

/** A function or method with no body of its own, since the compiler writes it out in place. */
export interface Form extends Description {
  readonly isForm: true
}

export type Declaration = FunctionDeclaration | MethodDeclaration | Form

/** A section of the library and of its reference. */
export interface Topic {
  readonly title: string
  readonly functions?: readonly (FunctionDeclaration | Form)[]
  readonly methods?: readonly (MethodDeclaration | Form)[]
}

type NoParams = Record<never, never>

export function func<P extends Params = NoParams>(declaration: FunctionDeclaration<P>): FunctionDeclaration {
  return declaration as FunctionDeclaration
}

export function method<P extends Params = NoParams>(declaration: MethodDeclaration<P>): MethodDeclaration {
  return declaration as MethodDeclaration
}

export function form(description: Description): Form {
  return { ...description, isForm: true }
}
