import { decodeText } from '../../../../bloblang/values/text.ts'
import { type Header, NO_HEADERS, UnreadableBatch } from './record.ts'

const NULL_LENGTH = -1
/** That of the tenth byte, which is the last of a 64-bit integer. */
const LARGEST_SCALE = 2 ** 62

/** A place among the records of a batch. Call `next` to reach the first. Buffers share the batch's memory. */
export class RecordCursor {
  offset: number
  timestamp = 0
  /** The whole record's length in bytes. */
  size = 0
  readonly #body: Buffer
  readonly #baseOffset: number
  readonly #baseTimestamp: number
  readonly #appendTime: number | undefined
  #remaining: number
  #at = 0
  #end = 0
  #keyAt = 0
  #keyLength = 0
  #valueAt = 0
  #valueLength = 0
  #headersAt = 0

  constructor(body: Buffer, count: number, baseOffset: number, baseTimestamp: number, appendTime: number | undefined) {
    this.#body = body
    this.#remaining = count
    this.offset = baseOffset
    this.#baseOffset = baseOffset
    this.#baseTimestamp = baseTimestamp
    this.#appendTime = appendTime
  }

  next(): boolean {
    if (this.#remaining-- <= 0) return false
    this.#at = this.#end
    this.size = this.#varint()
    this.#end = this.#at + this.size
    if (this.#end > this.#body.length) throw this.#malformed()
    // A byte of attributes, none of which has a meaning.
    this.#at++
    const timestampDelta = this.#varint()
    this.timestamp = this.#appendTime ?? this.#baseTimestamp + timestampDelta
    this.offset = this.#baseOffset + this.#varint()
    this.#keyLength = this.#varint()
    this.#keyAt = this.#skip(this.#keyLength)
    this.#valueLength = this.#varint()
    this.#valueAt = this.#skip(this.#valueLength)
    this.#headersAt = this.#at
    return true
  }

  key(): Buffer | null {
    return this.#slice(this.#keyAt, this.#keyLength)
  }

  /** The key as text that keeps every byte. A null key is empty. */
  keyText(): string {
    return this.#text(this.#keyAt, this.#keyLength)
  }

  value(): Buffer | null {
    return this.#slice(this.#valueAt, this.#valueLength)
  }

  headers(): readonly Header[] {
    this.#at = this.#headersAt
    const count = this.#varint()
    if (count === 0) return NO_HEADERS
    const headers: Header[] = []
    while (headers.length < count) {
      const keyLength = this.#varint()
      const key = this.#text(this.#skip(keyLength), keyLength)
      const valueLength = this.#varint()
      headers.push({ key, value: this.#slice(this.#skip(valueLength), valueLength) })
    }
    return headers
  }

  #slice(at: number, length: number): Buffer | null {
    return length === NULL_LENGTH ? null : this.#body.subarray(at, at + length)
  }

  #text(at: number, length: number): string {
    if (length <= 0) return ''
    const text = this.#body.toString(undefined, at, at + length)
    return text.includes('\ufffd') ? decodeText(this.#body.subarray(at, at + length)) : text
  }

  /** Passes over a field, and gives its start. */
  #skip(length: number): number {
    const start = this.#at
    if (length > 0) this.#at += length
    if (length < NULL_LENGTH || this.#at > this.#end) throw this.#malformed()
    return start
  }

  /** A zigzag integer. It is summed rather than shifted, since a time can be more than 32 bits from its base. */
  #varint(): number {
    let byte = this.#byte()
    const isNegative = (byte & 1) === 1
    let magnitude = (byte & 0x7f) >>> 1
    for (let scale = 64; byte >= 0x80; scale *= 128) {
      if (scale > LARGEST_SCALE) throw this.#malformed()
      byte = this.#byte()
      magnitude += (byte & 0x7f) * scale
    }
    return isNegative ? -magnitude - 1 : magnitude
  }

  #byte(): number {
    const byte = this.#body[this.#at++]
    if (byte === undefined) throw this.#malformed()
    return byte
  }

  #malformed(): UnreadableBatch {
    return new UnreadableBatch(`the batch at offset ${this.#baseOffset} holds a malformed record`)
  }
}
