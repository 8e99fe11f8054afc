import type { MethodDeclaration } from '../declaration.ts'
import { type Code, js, list, property } from './code.ts'
import { emitOrNull } from './emit-operator.ts'
import { lastCalls } from './last-calls.ts'
import { emit, type Scope, withThis } from './scope.ts'
import type { BoundArgument, Invocation, Node, NodeOf } from './tree.ts'
import { blame, type Note, prefix } from './writer.ts'

export function emitCall(call: NodeOf<'call'>, scope: Scope): Code {
  const { out } = scope
  const { declaration, target } = call
  let body = js`${call.body}`
  const tally = scope.step?.calls.has(call) ? scope.step.tally : undefined
  if (!call.body || tally) {
    const args = call.args.map((argument) => property(argument.name, emitArgument(call, argument, scope)))
    body = out.constant(out.risky(js`${declaration}.create({ ${list(args)} }, ${call.site}, ${tally})`))
  }
  if (!target) return out.constant(out.risky(js`${body}(batch, ${scope.index})`))
  const { bareErrors, recoversWith } = declaration as MethodDeclaration
  const recovery = call.args.find(({ name }) => name === recoversWith)
  const recovers = recovery !== undefined && (recovery.kind !== 'fixed' || recovery.value !== undefined)
  const value = recovers ? emitOrNull(target, scope) : emit(target, scope)
  return out.constant(out.risky(js`${body}(${value})`, bareErrors ? undefined : blame(target.source)))
}

export function emitArgument(call: Invocation, argument: BoundArgument, scope: Scope): Code {
  const { out } = scope
  const { read } = argument.param
  switch (argument.kind) {
    case 'fixed':
      return js`${argument.value}`
    case 'computed':
      return out.noting(extracting(call, argument.name), () => {
        return out.constant(out.risky(js`${read}(${emit(argument.node, scope)})`))
      })
    case 'list': {
      // Benthos numbers only the arguments that are computed.
      const computed: readonly Node[] = argument.nodes.filter((node) => node.kind !== 'literal')
      const values = argument.nodes.map((node) =>
        out.noting(extracting(call, `${computed.indexOf(node)}`), () => emit(node, scope)),
      )
      return js`${read}([${list(values)}])`
    }
    case 'query':
      if (argument.param.isStep) return emitStep(argument.node, scope)
      return emitQuery(argument.node, call.target !== undefined, scope)
  }
}

function extracting({ name, target }: Invocation, argument: string): Note {
  return prefix(`${target ? 'method' : 'function'} '${name}': failed to extract input arg '${argument}'`)
}

/** A method gives its query a value for `this`. A function's query keeps the `this` of the call. */
function emitQuery(query: Node, takesValue: boolean, scope: Scope): Code {
  const value = scope.out.name()
  return emitClosure([value], query, takesValue ? withThis(scope, value) : scope)
}

function emitStep(query: Node, scope: Scope): Code {
  const [value, tally] = [scope.out.name(), scope.out.name()]
  const step = { tally, calls: new Set(lastCalls(query)) }
  return emitClosure([value, tally], query, { ...withThis(scope, value), step })
}

function emitClosure(params: readonly Code[], query: Node, scope: Scope): Code {
  const { out } = scope
  const closure = out.name()
  out.line(js`const ${closure} = (${list(params)}) => {`)
  out.functionBody(() => out.line(js`return ${emit(query, scope)};`))
  out.line(js`};`)
  return closure
}
