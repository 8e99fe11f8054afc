import { MaxKey, Timestamp } from 'mongodb'
import { noteReadyMessages } from '../../../stream/memory-needs.ts'
import { Message } from '../../../stream/message.ts'
import { linkedTo, Slots, unlessAborted } from '../../../stream/waiting.ts'
import { findElement } from '../bson/elements.ts'
import { type Key, keyOf, toBound } from '../bson/key.ts'
import { type Checkpoint, type ClusterTime, type Range, type Snapshot, withCollection } from './checkpoint.ts'
import { metadataOf, type Reading } from './reading.ts'

const keyOfDocument = (document: Buffer | undefined): Key | undefined => document && keyOf(findElement(document, '_id'))

function withSnapshot(checkpoint: Checkpoint, name: string, change: (before: Snapshot) => Snapshot): Checkpoint {
  const before = checkpoint.collections.find((one) => one.name === name)?.snapshot
  return withCollection(checkpoint, name, { snapshot: before && change(before) })
}

async function readRange(reading: Reading, name: string, range: Range, notBefore: ClusterTime): Promise<void> {
  const { db, config, json, deliveries, feed, stop } = reading
  const metadata = metadataOf('read', name, deliveries.sent.position.time)
  const from = range.after ?? range.min
  // What is read must hold every write up to the stream's start, and none that may yet be rolled back.
  const session = db.client.startSession({ causalConsistency: true })
  session.advanceOperationTime(new Timestamp(notBefore))
  const collection = db.collection<{ _id: MaxKey }>(name)
  const options = { session, readConcern: { level: 'majority' }, raw: true } as const
  // Bounds on the index span all types, where `$gt` would match only those of its operand's type.
  const min = from === undefined ? undefined : toBound(from)
  const max = range.max === undefined ? undefined : toBound(range.max)
  const scan = { hint: { _id: 1 }, sort: { _id: 1 }, min, max, batchSize: config.read_batch_size } as const
  const cursor = collection.find<Buffer>({}, { ...options, ...scan })

  async function send(documents: readonly Buffer[]): Promise<void> {
    let counted = 0
    function advance(checkpoint: Checkpoint, count: number): Checkpoint {
      const after = keyOfDocument(documents[count - 1])
      const added = count - counted
      counted = count
      return withSnapshot(checkpoint, name, ({ ranges, read, total }) => ({
        ranges: ranges.map((one) => (one.min === range.min && after ? { ...one, after } : one)),
        read: read + added,
        total,
      }))
    }
    const messages = documents.map((document) => Message.fromBytes(json.document(document), metadata))
    noteReadyMessages(messages.length)
    await deliveries.send(messages, advance, feed, stop)
  }

  try {
    while (await unlessAborted(cursor.hasNext(), stop)) {
      const documents = cursor.readBufferedDocuments()
      if (range.after !== undefined && keyOfDocument(documents[0]) === range.after) documents.shift()
      await send(documents)
    }
    if (min && !max && !stop.aborted) {
      // A scan with only a lower bound stops just short of the greatest possible key.
      await send(await collection.find<Buffer>({ _id: new MaxKey() }, options).toArray())
    }
    stop.throwIfAborted()
    const finish = (before: Snapshot): Snapshot => ({
      ...before,
      ranges: before.ranges.filter(({ min }) => min !== range.min),
    })
    deliveries.mark(withSnapshot(deliveries.sent, name, finish))
  } finally {
    // Not awaited, since a server that is away would hold up a shutdown.
    void cursor
      .close()
      .finally(() => session.endSession())
      .catch(() => {})
  }
}

/** Reads all that is left of the snapshots in the checkpoint, and then takes them out of it. */
export async function readSnapshots(reading: Reading, notBefore: ClusterTime): Promise<void> {
  const { deliveries, config, context } = reading
  const pending = deliveries.sent.collections.filter(({ snapshot }) => snapshot)
  if (pending.length === 0) return
  context.log.info(`Reading a snapshot of ${pending.map(({ name }) => name).join(', ')}`)

  const { controller, release } = linkedTo(reading.stop)
  const stop = controller.signal
  const readers = new Slots(config.snapshot_parallelism)
  async function read(name: string, range: Range): Promise<void> {
    try {
      if (!stop.aborted) await readRange({ ...reading, stop }, name, range, notBefore)
    } catch (error) {
      controller.abort(error)
    }
  }
  const ranges = pending.flatMap(({ name, snapshot }) => snapshot?.ranges.map((range) => ({ name, range })) ?? [])
  await Promise.all(ranges.map(({ name, range }) => readers.run(() => read(name, range))))
  release()
  stop.throwIfAborted()

  const collections = deliveries.sent.collections.map(({ name, uuid }) => ({ name, uuid }))
  deliveries.mark({ ...deliveries.sent, collections })
  context.log.info('The snapshot is read, and changes follow')
}
