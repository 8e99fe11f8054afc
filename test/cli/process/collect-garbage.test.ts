import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { collectGarbageEachMinute } from '../../../src/cli/process/collect-garbage.ts'
import { memoryNeeds } from '../../../src/runtime/stream/memory-needs.ts'

test('a process that was given room lets go of its garbage within a minute', async (t) => {
  t.mock.timers.enable({ apis: ['setInterval'] })
  collectGarbageEachMinute()
  const garbage = new WeakRef(Buffer.alloc(1000))
  // A weak reference holds its target until the turn is over.
  await nextTurn()
  memoryNeeds.wantsRoom = true
  t.mock.timers.tick(60_000)
  assert.equal(garbage.deref(), undefined)
})
