import { toError } from '../../../component/errors.ts'
import { memoryNeeds } from '../../../stream/memory-needs.ts'
import { Slots } from '../../../stream/waiting.ts'
import { listOffsets } from '../../kafka/wire/offsets.ts'
import { Outbox } from '../../kafka/wire/outbox.ts'
import { partitionKey, type TopicPartition } from '../../kafka/wire/partitions.ts'
import { Gatherer } from '../gatherer.ts'
import type { Ledger } from '../ledger/ledger.ts'
import type { Sides } from '../sides.ts'
import type { Route } from '../topics/catalogue.ts'
import { type Course, courseOf } from './course.ts'
import { Supply } from './inbox.ts'
import type { Alterations } from './packer.ts'
import { type CopyTools, PartitionCopy } from './partition-copy.ts'

const OPENINGS_AT_ONCE = 128
const LAG_METRIC = 'redpanda_lag'

/** A copy starts over when any of this changes. */
function signatureOf({ route, slot }: Course<Route>): string {
  return JSON.stringify([slot, route.identity, route.maxBatchBytes, route.refusal?.cure])
}

const labelsOf = ({ topic, partition }: TopicPartition) => ({ topic, partition: String(partition) })

/** The source offsets that are not yet copied. */
export function lagOf({ sourceEnd, writer }: PartitionCopy): number {
  return Math.max(sourceEnd - (writer?.position ?? 0), 0)
}

function toolsFor(sides: Sides, ledger: Ledger, alterations: Alterations): CopyTools {
  const { source, destination, output } = sides
  const outboxes = new Map<number, Outbox>()
  const writeOptions = { acks: 'all', timeout: output.timeout, maxRequestBytes: output.broker_write_max_bytes } as const
  const lookUps = new Gatherer((topics: string[]) => source.metadata([...new Set(topics)]))
  const received = sides.inputContext.metrics.counter('input_received')
  const sent = sides.context.metrics.counter('output_sent')
  return {
    sides,
    ledger,
    alterations,
    supply: new Supply(sides),
    openings: new Slots(OPENINGS_AT_ONCE),
    outboxOf(node) {
      const outbox = outboxes.get(node) ?? new Outbox(destination, node, writeOptions)
      outboxes.set(node, outbox)
      return outbox
    },
    async idOf(name) {
      const topic = (await lookUps.add(name)).topics.find((each) => each.name === name)
      if (topic?.error) throw topic.error
      return topic?.id
    },
    onWritten(records) {
      // The engine counts those that pass through it.
      if (alterations.detour) return
      received.add(records)
      sent.add(records)
    },
  }
}

/** Runs the copies of the partitions that fall to this process. */
export class Copier {
  readonly #tools: CopyTools
  readonly #onFatal: (error: Error) => void
  readonly #copies = new Map<string, PartitionCopy>()

  constructor(sides: Sides, ledger: Ledger, alterations: Alterations, onFatal: (error: Error) => void) {
    this.#tools = toolsFor(sides, ledger, alterations)
    this.#onFatal = onFatal
  }

  get copies(): PartitionCopy[] {
    return [...this.#copies.values()]
  }

  assign(routes: readonly Route[], isOurs: (destination: TopicPartition) => boolean): void {
    const courses = routes.flatMap((route) => route.partitions.map((partition) => courseOf(route, partition)))
    const wanted = new Map(courses.filter(({ destination }) => isOurs(destination)).map((c) => [signatureOf(c), c]))
    // The batches in flight count against the heap, and a tight one would be collected for them again and again.
    memoryNeeds.wantsRoom = true
    for (const [signature, copy] of this.#copies) {
      if (wanted.has(signature) && !copy.isOver) continue
      copy.release()
      this.#copies.delete(signature)
      this.#tools.sides.inputContext.metrics.removeGauge(LAG_METRIC, labelsOf(copy.course.source))
    }
    for (const [signature, course] of wanted) {
      if (this.#copies.has(signature)) continue
      const copy = new PartitionCopy(this.#tools, course)
      this.#copies.set(signature, copy)
      copy.run().catch((error) => this.#onFatal(toError(error)))
    }
  }

  /** Reads the end of every partition on both sides. */
  async survey(): Promise<void> {
    const { source, destination, inputContext } = this.#tools.sides
    const { copies } = this
    const places = (side: 'source' | 'destination') => copies.map(({ course }) => course[side])
    const sourceEnds = await listOffsets(source, places('source'), 'end')
    for (const copy of copies.filter(({ isOver }) => !isOver)) {
      copy.sourceEnd = sourceEnds.get(partitionKey(copy.course.source)) ?? copy.sourceEnd
      inputContext.metrics.gauge(LAG_METRIC, labelsOf(copy.course.source)).set(lagOf(copy))
    }
    const ends = await listOffsets(destination, places('destination'), 'end')
    for (const copy of copies) copy.noteDestinationEnd(ends.get(partitionKey(copy.course.destination)) ?? 0)
  }

  close(): void {
    for (const copy of this.#copies.values()) copy.release()
  }
}
