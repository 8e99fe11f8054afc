import { setImmediate as nextTurn } from 'node:timers/promises'
import { MANY_MESSAGES, noteReadyMessages } from '../../../stream/memory-needs.ts'
import { sleep } from '../../../stream/waiting.ts'

/** Of the time that a portion took to process. It is about what the wait saves, so a slow output loses little. */
const WAITING_SHARE = 0.5
const LONGEST_WAIT_MS = 10

/**
 * Messages that queue for the output outlive the young heap, and collecting them then costs more than mapping them.
 * So a large portion gets a moment to be written before the next is made.
 */
export async function headStart(messages: number, written: Promise<unknown>, signal: AbortSignal): Promise<void> {
  noteReadyMessages(messages)
  if (messages < MANY_MESSAGES) return
  const began = performance.now()
  await nextTurn()
  const patience = Math.min((performance.now() - began) * WAITING_SHARE, LONGEST_WAIT_MS)
  await Promise.race([written, sleep(Math.ceil(patience), signal)])
}
