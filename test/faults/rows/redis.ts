import { startRedis, withoutRedis } from '../../servers/redis/server.ts'
import { freePort } from '../../support/machine.ts'

async function durableRedis(subject, settings = []) {
  const redis = await startRedis({ settings: ['appendonly yes', ...settings] })
  subject.t.after(() => redis.close())
  const address = await subject.through(redis.port)
  return {
    redis,
    proxyPort: address.split(':')[1],
    connection: { url: `redis://${address}`, timeout: '1s' },
    restart: () => redis.stop('SIGTERM').then(redis.start),
    arrived: () => redis.cli('keys', '*'),
  }
}

async function behindSentinel(subject) {
  const master = await durableRedis(subject)
  const settings = [`sentinel monitor main 127.0.0.1 ${master.proxyPort} 1`]
  const sentinel = await startRedis({ isSentinel: true, settings })
  subject.t.after(() => sentinel.close())
  const url = `redis://${await subject.through(sentinel.port)}`
  return { ...master, connection: { ...master.connection, url, kind: 'failover', master: 'main' } }
}

async function clusterOfOne(subject) {
  const settings = ['cluster-enabled yes', `cluster-port ${await freePort()}`, 'cluster-announce-ip 127.0.0.1']
  const node = await durableRedis(subject, settings)
  // A client goes on to the address that the node announces, which must be the proxy's too.
  node.redis.cli('config', 'set', 'cluster-announce-port', node.proxyPort)
  node.redis.cli('config', 'rewrite')
  node.redis.cli('cluster', 'addslotsrange', '0', '16383')
  return { ...node, connection: { ...node.connection, kind: 'cluster' } }
}

function processorRow(name, startPeer, covers = []) {
  return {
    name,
    covers,
    skip: withoutRedis,
    async setUp(subject) {
      const { connection, restart, arrived } = await startPeer(subject)
      const redis = { ...connection, command: 'set', args_mapping: 'root = [content(), 1]', retries: 1 }
      const processors = [{ branch: { processors: [{ redis }] } }]
      return { restart, arrived, config: { pipeline: { processors } } }
    },
  }
}

export const redisRows = [
  processorRow('the redis processor', durableRedis, ['processor redis']),
  processorRow('the redis processor, through a sentinel', behindSentinel),
  processorRow('the redis processor, on a cluster', clusterOfOne),
  {
    name: 'the redis cache, beneath dedupe',
    covers: ['cache redis'],
    skip: withoutRedis,
    async setUp(subject) {
      const { connection, restart } = await durableRedis(subject)
      const retries = { initial_interval: '100ms', max_elapsed_time: '1s' }
      const processors = [{ dedupe: { cache: 'seen', key: '${! content() }', drop_on_err: false } }]
      const cache_resources = [{ label: 'seen', redis: { ...connection, retries } }]
      return { restart, config: { pipeline: { processors }, cache_resources } }
    },
  },
]
