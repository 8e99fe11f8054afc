// V8's defaults spend memory freely. This sets its heap and its compilers by what the running stream needs.
import { memoryNeeds } from '../../runtime/stream/memory-needs.ts'
import { collectGarbageEachMinute } from './collect-garbage.ts'

const MIB = 1 << 20
/** The young generation grows fastest at the start, so checks begin close together and then spread out. */
const FIRST_CHECK_MS = 25
const LAST_CHECK_MS = 200
/** An old generation beyond this shows that messages live long, and then a larger young one repays its memory. */
const LARGE_OLD_BYTES = 40 * MIB
const HUGE_OLD_BYTES = 100 * MIB
const PAUSE = '--semi-space-growth-factor=1'

/**
 * V8 would let the old generation grow fourfold between collections. A small one is cheap to collect often, unless the
 * buffers of many messages count against the same limit.
 */
function growthPercent(oldBytes: number): number {
  if (memoryNeeds.wantsRoom && oldBytes < HUGE_OLD_BYTES) return 200
  return oldBytes > LARGE_OLD_BYTES ? 100 : 30
}

/**
 * Two optimising compilers at work add up to 20 MiB to the peak. Going straight to the top one, and sooner, costs a few
 * hundredths of a second. A process that has asked for memory, as for worker threads, keeps both.
 */
function compilerFlags(wantsRoom: boolean): string[] {
  if (Number.parseInt(process.versions.node, 10) < 24) return []
  return wantsRoom
    ? ['--maglev', '--invocation-count-for-turbofan=3000']
    : ['--no-maglev', '--invocation-count-for-turbofan=1000']
}

/** V8 doubles the young generation, so this stops it at 4 MiB, at 8 beside a large old one, or at 16 on request. */
function wantedFlags(v8: typeof import('node:v8')): string[] {
  const spaces = v8.getHeapSpaceStatistics()
  const sizeOf = (name: string): number => {
    const space = spaces.find(({ space_name }) => space_name === name)
    return space ? space.space_used_size + space.space_available_size : 0
  }
  const isOldLarge = sizeOf('old_space') > LARGE_OLD_BYTES
  const { wantsRoom } = memoryNeeds
  const enough = (wantsRoom ? 12 : isOldLarge ? 6 : 3) * MIB
  return [
    sizeOf('new_space') >= enough ? PAUSE : '--semi-space-growth-factor=2',
    `--heap-growing-percent=${growthPercent(sizeOf('old_space'))}`,
    // The pause holds for worker threads too, so theirs must start at the full size.
    '--min-semi-space-size=4',
    // Batches in flight survive a collection, so V8 would make later ones old at birth, and they would keep their messages.
    ...(wantsRoom ? ['--no-allocation-site-pretenuring'] : []),
    ...compilerFlags(wantsRoom),
  ]
}

/**
 * On a long run, V8 lets garbage take more memory than all else together. The young generation's limit can be set only
 * on Node's own command line, but its growth can be paused from within. It must be free to grow again after V8 has
 * shrunk it in a quiet spell. Call this once the command is loaded, since a changed flag voids the compile cache.
 */
export function tuneV8(): void {
  if (/semi.space|heap.growing/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`)) return
  collectGarbageEachMinute()
  let applied: string[] = []
  function check(waited: number): void {
    const wait = Math.min(Math.ceil(waited * 1.1), LAST_CHECK_MS)
    setTimeout(check, wait, wait).unref()
    const v8 = process.getBuiltinModule('node:v8')
    const flags = wantedFlags(v8)
    if (applied.length === 0 && !flags.includes(PAUSE)) return
    for (const flag of flags) if (!applied.includes(flag)) v8.setFlagsFromString(flag)
    applied = flags
  }
  setTimeout(check, FIRST_CHECK_MS, FIRST_CHECK_MS).unref()
}
