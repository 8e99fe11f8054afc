import { Cluster, Redis, type RedisOptions } from 'ioredis'
import { errorText } from '../../component/errors.ts'
import { LONGEST_TIMER_MS } from '../../stream/waiting.ts'
import { tlsOptions } from '../tls/client.ts'
import type { ConnectionConfig } from './fields.ts'

const RECONNECT_MS = 250

function optionsOf(config: ConnectionConfig) {
  const [{ username, password, usesTls }] = config.url
  const timeout = Math.min(config.timeout || LONGEST_TIMER_MS, LONGEST_TIMER_MS)
  return {
    username,
    password,
    tls: tlsOptions(config.tls) ?? (usesTls ? {} : undefined),
    protocol: 2,
    stringNumbers: true,
    lazyConnect: true,
    commandTimeout: timeout,
    // Without this, every later command would go into the same dead connection.
    socketTimeout: timeout,
    // Retries are ours, so that the config bounds them.
    maxRetriesPerRequest: 0,
  } satisfies RedisOptions
}

export function makeDriver(config: ConnectionConfig): Redis | Cluster {
  const [{ address, db }] = config.url
  const addresses = config.url.map((server) => server.address as { host: string; port: number })
  const options = optionsOf(config)
  if (config.kind === 'cluster') {
    return new Cluster(addresses, {
      lazyConnect: true,
      redisOptions: options,
      slotsRefreshTimeout: options.commandTimeout,
      clusterRetryStrategy: () => null,
    })
  }
  const single = {
    ...options,
    db,
    retryStrategy: () => RECONNECT_MS,
    // After a failover the address leads to the new master, but an open connection stays with the old one.
    reconnectOnError: (error: Error) => error.message.startsWith('READONLY'),
  }
  if (config.kind === 'simple') return new Redis({ ...single, ...address })
  return new Redis({
    ...single,
    sentinels: addresses,
    name: config.master,
    sentinelTLS: options.tls,
    enableTLSForSentinelMode: options.tls !== undefined,
    sentinelCommandTimeout: options.commandTimeout,
    sentinelRetryStrategy: () => null,
  })
}

/** The driver hides why it could not use a sentinel or a cluster's node. This asks the first of them directly. */
export async function faultOfFirstServer(config: ConnectionConfig): Promise<string | undefined> {
  const isSentinel = config.kind === 'failover'
  const login = isSentinel ? { username: undefined, password: undefined } : {}
  const once = { retryStrategy: null, enableReadyCheck: false }
  const server = new Redis({ ...optionsOf(config), ...config.url[0].address, ...login, ...once })
  let cause: unknown
  server.on('error', (error) => {
    cause ??= error
  })
  try {
    if (isSentinel) {
      const master = await server.call('sentinel', 'get-master-addr-by-name', config.master)
      return master ? undefined : `the sentinel knows no master named "${config.master}"`
    }
    const info = String(await server.call('cluster', 'info'))
    return info.includes('cluster_state:ok') ? undefined : 'the cluster is down'
  } catch (error) {
    return errorText(cause ?? error)
  } finally {
    server.disconnect()
  }
}
