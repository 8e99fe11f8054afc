import { memoryNeeds } from '../../runtime/stream/memory-needs.ts'

const INTERVAL_MS = 60_000
/** A collection stops the process for a time that grows with the heap. */
const LARGEST_HEAP_BYTES = 64 << 20

let collect: (() => void) | undefined

/** Node gives `gc` only to contexts that are made after the flag is set. */
function findCollector(): () => void {
  process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc')
  return process.getBuiltinModule('node:vm').runInNewContext('gc')
}

/**
 * V8 collects old garbage when the heap reaches its limit. A process that was given room for a backlog, and now has a
 * trickle, would take a quarter of an hour to get there, and would grow all that time.
 */
export function collectGarbageEachMinute(): void {
  setInterval(() => {
    if (!memoryNeeds.wantsRoom || process.memoryUsage().heapUsed > LARGEST_HEAP_BYTES) return
    collect ??= findCollector()
    collect()
  }, INTERVAL_MS).unref()
}
