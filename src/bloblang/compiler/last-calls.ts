import type { Node } from './tree.ts'

/** The calls that may add to a fold's tally in place: those of a step after which no other query runs. */
export function lastCalls(node: Node | undefined): Node[] {
  switch (node?.kind) {
    case 'lambda':
      return lastCalls(node.body)
    case 'within':
      return lastCalls(node.query)
    case 'if':
      return [...node.branches.map(({ result }) => result), node.otherwise].flatMap(lastCalls)
    case 'match':
      return node.cases.flatMap(({ result }) => lastCalls(result))
    case 'call':
      // Arguments are worked out before the target, so a chain of such calls has them all before the first one adds.
      return 'addsToTally' in node.declaration ? [node, ...lastCalls(node.target)] : []
    default:
      return []
  }
}
