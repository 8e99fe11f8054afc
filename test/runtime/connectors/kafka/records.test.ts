import assert from 'node:assert/strict'
import { test } from 'node:test'
import zlib from 'node:zlib'
import { crc32c } from '@node-rs/crc32'
import { compressSync } from 'snappy'
import {
  NO_PRODUCER,
  RecordBatch,
  splitBatches,
  stampBatch,
} from '../../../../src/runtime/connectors/kafka/records/batch.ts'
import { CODECS, decompress, loadCompressor } from '../../../../src/runtime/connectors/kafka/records/compression.ts'
import { encodeBatch, sizeAlone } from '../../../../src/runtime/connectors/kafka/records/encode.ts'
import { selectBatches } from '../../../../src/runtime/connectors/kafka/wire/fetch.ts'
import { AWKWARD_RECORDS, plainRecord } from './samples.ts'

const none = await loadCompressor('none')

/** A batch as a broker would store it. */
function stored(records, { offset = 0, flags = 0, producer = -1n, compressor = none, change = (_bytes) => {} } = {}) {
  const { bytes } = encodeBatch(records, compressor)
  stampBatch(bytes, { ...NO_PRODUCER, id: producer })
  bytes.writeBigInt64BE(BigInt(offset))
  bytes[22] |= flags
  change(bytes)
  bytes.writeUInt32BE(crc32c(bytes.subarray(21)), 17)
  return bytes
}

const TRANSACTIONAL = 0x10
const data = (offset, producer, text) => stored([plainRecord(text)], { offset, producer, flags: TRANSACTIONAL })
const marker = (offset, producer, type) =>
  stored([{ ...plainRecord(''), key: Buffer.of(0, 0, 0, type) }], { offset, producer, flags: TRANSACTIONAL | 0x20 })
const valuesIn = ({ batches }) => batches.flatMap((batch) => batch.records().map(({ value }) => String(value)))

for (const codec of CODECS) {
  test(`records come back as they went in, with ${codec}`, async () => {
    const offset = 2 ** 40
    const batch = new RecordBatch(stored(AWKWARD_RECORDS, { offset, compressor: await loadCompressor(codec) }))
    assert.equal(batch.codec, codec)
    assert.deepEqual(
      batch.records(),
      AWKWARD_RECORDS.map((record, index) => ({ ...record, offset: offset + index })),
    )
  })
}

test('a number of more than ten bytes is a malformed record', () => {
  const header = stored([plainRecord('a')]).subarray(0, 61)
  function withTimeOf(length) {
    const record = Buffer.of(0, ...Array(length - 1).fill(0x80), 0, 0, 1, 1, 0)
    const bytes = Buffer.concat([header, Buffer.of(record.length * 2), record])
    bytes.writeUInt32BE(crc32c(bytes.subarray(21)), 17)
    return new RecordBatch(bytes).records()
  }
  assert.equal(withTimeOf(10).length, 1)
  assert.throws(() => withTimeOf(11), /holds a malformed record/)
})

test('a flipped bit anywhere under the checksum is caught', () => {
  const good = stored([plainRecord('a'), plainRecord('b')], { offset: 7 })
  for (let at = 17; at < good.length; at++) {
    const bad = Buffer.from(good)
    bad[at] ^= 4
    assert.throws(() => new RecordBatch(bad), /the batch at offset 7 does not match its checksum/)
  }
})

test('what lies before a damaged batch is delivered first', () => {
  const damaged = stored([plainRecord('b')], { offset: 1 }).fill(9, 65, 66)
  assert.deepEqual(valuesIn(selectBatches(Buffer.concat([stored([plainRecord('a')]), damaged]), 0, [])), ['a'])
  assert.throws(() => selectBatches(damaged, 1, []), /checksum/)
})

test('an old format and a record that overruns its batch are refused by name', () => {
  assert.throws(() => new RecordBatch(stored([plainRecord('a')]).fill(1, 16, 17)), /has format 1/)
  const overrun = stored([plainRecord('a')], { change: (bytes) => bytes.writeInt32BE(2, 57) })
  assert.throws(() => new RecordBatch(overrun).records(), /malformed record/)
})

test('a batch that is cut short at any point is left for the next fetch', () => {
  const [first, second] = [stored([plainRecord('a')]), stored([plainRecord('b')], { offset: 1 })]
  for (let kept = 0; kept < second.length; kept++) {
    assert.equal([...splitBatches(Buffer.concat([first, second.subarray(0, kept)]))].length, 1)
  }
})

test('one batch holds 200,000 records', () => {
  const records = new RecordBatch(stored(Array(200_000).fill(plainRecord('x')))).records()
  assert.equal(records.at(-1).offset, 199_999)
})

test('a batch takes what fits in its limit, and never nothing', () => {
  const records = Array(100).fill(plainRecord('x'.repeat(100)))
  const { bytes, count } = encodeBatch(records, none, { first: 10, maxBytes: 1000 })
  assert.ok(bytes.length <= 1000 && encodeBatch(records.slice(0, count + 1), none).bytes.length > 1000)
  assert.equal(encodeBatch(records, none, { maxBytes: 1 }).bytes.length, sizeAlone(records[0]))
})

test("the broker's time replaces the producer's, and such a batch is not forwardable", () => {
  const change = (bytes) => bytes.writeBigInt64BE(9000n, 35)
  const batch = new RecordBatch(stored(AWKWARD_RECORDS, { flags: 0x08, change }))
  assert.deepEqual(new Set(batch.records().map(({ timestamp }) => timestamp)), new Set([9000]))
  assert.equal(batch.isForwardable, false)
})

test('a compacted batch is not forwardable, and an emptied one still moves the position', () => {
  const change = (bytes) => bytes.writeInt32BE(9, 23)
  assert.equal(new RecordBatch(stored([plainRecord('a')], { change })).isForwardable, false)
  const emptied = stored([plainRecord('a')], {
    offset: 5,
    change: (bytes) => change(bytes) && bytes.writeInt32BE(0, 57),
  })
  assert.deepEqual(selectBatches(emptied, 6, []), { batches: [], next: 15 })
})

test('aborted batches are left out from inside overlapping transactions', () => {
  const log = [data(10, 2n, 'no'), data(11, 1n, 'no'), marker(12, 1n, 0), data(13, 1n, 'yes'), data(14, 2n, 'no')]
  const rest = [marker(15, 1n, 1), marker(16, 2n, 0), data(17, 1n, 'no'), marker(18, 1n, 0)]
  const aborted = [
    { producerId: 1n, firstOffset: 17 },
    { producerId: 1n, firstOffset: 3 },
    { producerId: 2n, firstOffset: 4 },
  ]
  const selected = selectBatches(Buffer.concat([...log, ...rest]), 10, aborted)
  assert.deepEqual([valuesIn(selected), selected.next], [['yes'], 19])
})

test("Snappy is read in the Java client's framing", () => {
  const block = (text) => Buffer.concat([Buffer.of(0, 0, 0, compressSync(text).length), compressSync(text)])
  const header = Buffer.from('82534e41505059000000000100000001', 'hex')
  assert.equal(String(decompress('snappy', Buffer.concat([header, block('one '), block('two')]))), 'one two')
})

test('zstd is read and written on a Node that has none', async (t) => {
  const native = stored(AWKWARD_RECORDS, { compressor: await loadCompressor('zstd') })
  const { zstdCompressSync, zstdDecompressSync } = zlib
  t.after(() => Object.assign(zlib, { zstdCompressSync, zstdDecompressSync }))
  Object.assign(zlib, { zstdCompressSync: undefined, zstdDecompressSync: undefined })
  assert.equal(new RecordBatch(native).records().length, AWKWARD_RECORDS.length)
  const text = Buffer.from('again and '.repeat(1000))
  const compressed = (await loadCompressor('zstd')).compress(text)
  assert.ok(compressed.length < 100)
  assert.deepEqual(zstdDecompressSync(compressed), text)
})
