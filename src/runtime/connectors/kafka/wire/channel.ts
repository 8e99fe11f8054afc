import type { Socket } from 'node:net'
import { errorText, FatalError } from '../../../component/errors.ts'
import { WireWriter } from './encoding.ts'
import { KafkaError, Unanswered, unreachable } from './errors.ts'
import { FrameReader } from './frames.ts'
import { API_KEYS, type ApiName, Connection, protocols, silentLogger, type Versions } from './kafkajs.ts'
import { type Address, type ClusterSettings, formatAddress, type SaslMethod } from './settings.ts'
import { onSilence } from './silence.ts'
import { openSocket } from './socket.ts'
import { certificateFault, socketFault } from './socket-faults.ts'

export interface RawRequest {
  readonly key: number
  readonly version: number
  /** For a flexible version it begins with the tagged fields of the header, and so does the answer. */
  readonly body: readonly Buffer[]
  /** How long the request lets the broker wait. */
  readonly wait?: number
  readonly expectsAnswer?: boolean
}

interface VersionsAnswer {
  readonly apiVersions: readonly { apiKey: number; minVersion: number; maxVersion: number }[]
}

const LARGE_FRAME_BYTES = 1 << 16
const CORRELATION_ID_BYTES = 4
const NOT_KAFKA = 'it does not answer as Kafka does'

/**
 * One socket to a broker, which answers its requests one at a time. A kafkajs connection queues and authenticates
 * them. Once the socket fails, so does every request on it, and a new channel takes its place.
 */
export class Channel {
  readonly address: Address
  readonly sasl: SaslMethod | undefined
  readonly #settings: ClusterSettings
  readonly #broker: string
  readonly #isProven: boolean
  readonly #connection: Connection
  readonly #waiting = new Set<(error: Error) => void>()
  #socket: Socket | undefined
  #versions: Versions = {}
  #stage: 'connecting' | 'greeting' | 'unproved' | 'working' = 'connecting'
  #closedBy: Error | undefined
  #idleTimer: NodeJS.Timeout | undefined
  #throttledUntil = 0

  /** `isProven` says that these settings have worked before, so a hang-up is no reason to doubt them. */
  constructor(address: Address, settings: ClusterSettings, sasl: SaslMethod | undefined, isProven: boolean) {
    this.#isProven = isProven
    this.address = address
    this.#settings = settings
    this.sasl = sasl
    this.#broker = `broker ${formatAddress(address)}`
    const frames = new FrameReader({
      allocate: settings.allocate ?? Buffer.allocUnsafe,
      // The text that another kind of server greets with reads as a size of hundreds of megabytes.
      isPlausible: (size) => this.#stage !== 'greeting' || (size >= CORRELATION_ID_BYTES && size < LARGE_FRAME_BYTES),
      onFrame: (frame) => this.#receive(frame),
      onNonsense: () => this.#lost(NOT_KAFKA),
    })
    this.#connection = new Connection({
      ...address,
      clientId: settings.clientId,
      logger: silentLogger,
      socketFactory: ({ onConnect }) => this.#watch(openSocket(address, settings, onConnect, frames)),
      sasl: sasl?.options,
      // Deadlines are kept here, since kafkajs polls for its own ten times a second and leaves the socket open.
      connectionTimeout: settings.connectTimeout * 2,
      enforceRequestTimeout: false,
      // A broker refuses to authenticate twice in a second, as it would be asked to all through a long threshold.
      reauthenticationThreshold: 500,
    })
  }

  get isClosed(): boolean {
    return this.#closedBy !== undefined
  }

  async open(): Promise<void> {
    const connection = this.#connection
    await this.#within(this.#settings.connectTimeout, () => connection.connect())
    this.#stage = 'greeting'
    const greeting = protocols.requests.ApiVersions.protocol({ version: 0 })()
    const { apiVersions } = (await this.#request(0, () => connection.send(greeting))) as VersionsAnswer
    this.#versions = Object.fromEntries(apiVersions.map((range) => [range.apiKey, range]))
    connection.setVersions(this.#versions)
    connection.setSupportAuthenticationProtocol(API_KEYS.SaslAuthenticate in this.#versions)
    this.#stage = 'unproved'
    await this.#request(0, () => connection.authenticate())
  }

  /** The newest version of a request in the given range that the broker takes. */
  versionOf(key: number, oldest: number, newest: number): number | undefined {
    const range = this.#versions[key]
    const version = Math.min(newest, range?.maxVersion ?? -1)
    return range && version >= Math.max(oldest, range.minVersion) ? version : undefined
  }

  requireVersion(api: ApiName, oldest: number, newest: number): number {
    const version = this.versionOf(API_KEYS[api], oldest, newest)
    if (version !== undefined) return version
    throw new FatalError(`${this.#broker} takes no ${api} request of version ${oldest} to ${newest}`)
  }

  /** Makes a request that kafkajs encodes. The answer's error codes are left for the caller to read. */
  async ask<Answer>(api: ApiName, args: object, wait = 0): Promise<Answer> {
    const { request, response } = protocols.lookup(this.#versions)(API_KEYS[api], protocols.requests[api])(args)
    const call = { request, response: { decode: response.decode, parse: (decoded: unknown) => decoded } }
    const answer = await this.#request(wait, () => this.#connection.send(call))
    this.#stage = 'working'
    return answer as Answer
  }

  /** Makes a request that the caller encoded. It goes straight to the socket, where kafkajs would copy it twice. */
  async exchange(request: RawRequest): Promise<Buffer> {
    const { payload } = await this.#request(request.wait ?? 0, async () => {
      await this.#connection.authenticate()
      return new Promise<{ payload: Buffer }>((resolve, reject) => {
        const correlationId = this.#connection.nextCorrelationId()
        this.#connection.requestQueue.push({
          entry: { correlationId, resolve, reject },
          expectResponse: request.expectsAnswer ?? true,
          sendRequest: () => this.#write(request, correlationId),
        })
      })
    })
    this.#stage = 'working'
    // With no answer to wait for, only the socket can say that the broker is falling behind.
    const socket = this.#socket
    if (socket?.writableNeedDrain) await this.#request(0, () => new Promise((drained) => socket.once('drain', drained)))
    return payload
  }

  /** Holds back later requests, as a broker asks when a quota is exceeded. */
  throttle(milliseconds: number): void {
    this.#connection.requestQueue.maybeThrottle(milliseconds)
    if (milliseconds > 0) this.#throttledUntil = Math.max(this.#throttledUntil, performance.now() + milliseconds)
  }

  close(cause: Error = unreachable(`the connection to ${this.#broker} was closed`)): void {
    if (this.#closedBy) return
    this.#closedBy = cause
    clearTimeout(this.#idleTimer)
    for (const reject of this.#waiting) reject(cause)
    // kafkajs clears its timers only on an error.
    this.#socket?.destroy(cause)
  }

  #write({ key, version, body }: RawRequest, correlationId: number): void {
    const header = new WireWriter().int16(key).int16(version).int32(correlationId).string(this.#settings.clientId)
    const parts = [...header.finish(), ...body]
    const size = new WireWriter().int32(parts.reduce((sum, part) => sum + part.length, 0))
    this.#socket?.cork()
    for (const part of [...size.finish(), ...parts]) this.#socket?.write(part)
    this.#socket?.uncork()
  }

  /** kafkajs would copy a frame. It is given the small ones, since those of SASL have no correlation ID. */
  #receive(frame: Buffer): void {
    if (frame.length < LARGE_FRAME_BYTES) this.#socket?.emit('data', frame)
    else
      this.#connection.requestQueue.fulfillRequest({ correlationId: frame.readInt32BE(4), payload: frame.subarray(8) })
  }

  #request<T>(wait: number, work: () => Promise<T>): Promise<T> {
    return this.#within(wait + this.#settings.requestTimeout, work)
  }

  async #within<T>(milliseconds: number, work: () => Promise<T>): Promise<T> {
    if (this.#closedBy) throw this.#closedBy
    clearTimeout(this.#idleTimer)
    const giveUp = (): void => this.close(new Unanswered(this.#broker, milliseconds))
    const held = Math.max(this.#throttledUntil - performance.now(), 0)
    const stopWatching = onSilence(held + milliseconds, () => this.#socket?.bytesRead ?? 0, giveUp)
    let interrupt: (error: Error) => void = () => {}
    try {
      return await new Promise<T>((resolve, reject) => {
        interrupt = reject
        this.#waiting.add(reject)
        work().then(resolve, reject)
      })
    } catch (error) {
      this.close(this.#explain(error))
      throw this.#closedBy
    } finally {
      stopWatching()
      this.#waiting.delete(interrupt)
      this.#closeWhenIdle()
    }
  }

  #closeWhenIdle(): void {
    const { idleTimeout } = this.#settings
    if (idleTimeout <= 0 || this.#waiting.size > 0 || this.#closedBy) return
    this.#idleTimer = setTimeout(() => this.close(), idleTimeout).unref()
  }

  #watch(socket: Socket): Socket {
    this.#socket = socket
    socket.on('error', (error: NodeJS.ErrnoException) => {
      this.#lost(certificateFault(error) ?? socketFault(error), error.code === 'ECONNRESET')
    })
    socket.on('end', () => this.#lost('it closed the connection', true))
    return socket
  }

  /** A broker says nothing to a client with the wrong kind of security: it only hangs up. */
  #lost(reason: string, hungUp = false): void {
    let hint = ''
    if (this.#stage === 'connecting' && hungUp && this.#settings.tls) hint = '. Check whether it takes tls on this port'
    if (this.#stage === 'greeting') hint = `. Check whether it needs ${this.#settings.tls ? 'tls.client_certs' : 'tls'}`
    if (this.#stage === 'unproved' && !this.sasl) hint = '. Check whether it needs sasl'
    this.close(unreachable(`cannot reach ${this.#broker}: ${reason}${this.#isProven ? '' : hint}`))
  }

  #explain(thrown: unknown): Error {
    if (thrown instanceof KafkaError || thrown instanceof FatalError) return thrown
    const { name, type } = thrown as { name?: string; type?: string }
    const mechanism = this.sasl?.options.mechanism.toUpperCase()
    if (type === 'UNSUPPORTED_SASL_MECHANISM') {
      return new KafkaError(`${this.#broker} does not offer the sasl mechanism ${mechanism}`, type, false)
    }
    if (type === 'ILLEGAL_SASL_STATE' && this.#stage !== 'working')
      return new FatalError(`${this.#broker} takes no sasl on this port`)
    if (name !== 'KafkaJSSASLAuthenticationError')
      return unreachable(`cannot use ${this.#broker}: ${errorText(thrown)}`)
    const reason = errorText(thrown).replace(/^SASL .*? authentication failed: /, '')
    const message = `${this.#broker} refused the ${mechanism} credentials under sasl: ${reason}`
    return this.sasl?.isRenewed ? new KafkaError(message, 'SASL_AUTHENTICATION_FAILED', true) : new FatalError(message)
  }
}
