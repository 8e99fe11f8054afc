import type { Cluster, Redis } from 'ioredis'
import { errorText, toError } from '../../component/errors.ts'
import { sleep } from '../../stream/waiting.ts'
import { faultOfFirstServer, makeDriver } from './driver.ts'
import type { ConnectionConfig } from './fields.ts'

/** Redis opens each error with a code. These say that it is not ready, rather than that the command is wrong. */
const PASSING_ERROR = /^(LOADING|READONLY|CLUSTERDOWN|TRYAGAIN|MASTERDOWN|BUSY)\b/

/** Text is a Buffer, and an integer is its digits, so that neither loses anything. */
export type Reply = Buffer | string | null | Error | readonly Reply[]

/** A connection to Redis that is made when it is first used, and again when it breaks. */
export class RedisClient {
  /** Grows whenever an answer may have been lost, and its command so sent twice. */
  mishaps = 0
  readonly #config: ConnectionConfig
  readonly #driver: Redis | Cluster
  readonly #signal: AbortSignal
  /** The driver tells a command only that it gave up, and tells listeners why. */
  #outage: Error | undefined
  /** Shared by the calls that fail together. */
  #inquiry: Promise<string | undefined> | undefined

  constructor(config: ConnectionConfig, signal: AbortSignal) {
    this.#config = config
    this.#driver = makeDriver(config)
    this.#signal = signal
    this.#driver.on('error', (error: Error & { command?: { name: string } }) => {
      this.#outage = error
      // The driver would go on in database 0.
      if (error.command?.name === 'select') this.#driver.disconnect()
    })
    // A cluster's driver repeats by itself the commands of a node that it loses.
    this.#driver.on('-node', () => this.mishaps++)
    this.#driver.on('ready', () => {
      this.#outage = undefined
    })
  }

  /** `nextPause` gives the milliseconds to wait before another try, or nothing to give up. */
  async call(command: string, args: readonly (string | Buffer)[], nextPause: () => number | undefined): Promise<Reply> {
    for (;;) {
      try {
        // The command reports a failure to connect. For a cluster that is not yet ready, `connect` would never settle.
        if (this.#driver.status === 'end') this.#driver.connect().catch(() => {})
        return (await this.#driver.callBuffer(command, ...args)) as Reply
      } catch (thrown) {
        const error = toError(thrown)
        const isAnswer = error.name === 'ReplyError'
        if (!isAnswer) this.mishaps++
        const pause = isAnswer && !PASSING_ERROR.test(error.message) ? undefined : nextPause()
        if (pause === undefined || this.#signal.aborted) {
          throw isAnswer ? error : new Error(`cannot reach Redis: ${await this.#causeOf(error)}`)
        }
        await sleep(pause, this.#signal)
      }
    }
  }

  async #causeOf(error: Error): Promise<string> {
    const reported = errorText(this.#outage ?? error)
    if (this.#config.kind === 'simple' || this.#signal.aborted) return reported
    this.#inquiry ??= faultOfFirstServer(this.#config).finally(() => {
      this.#inquiry = undefined
    })
    return (await this.#inquiry) ?? reported
  }

  close(): void {
    this.#driver.disconnect()
  }
}
