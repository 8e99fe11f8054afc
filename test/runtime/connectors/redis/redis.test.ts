import assert from 'node:assert/strict'
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { pipeline } from 'node:stream'
import { after, before, describe, test } from 'node:test'
import { cacheContract } from '../../../contracts/cache.ts'
import { startRedis, withoutRedis } from '../../../servers/redis/server.ts'
import { read, runProcessors } from '../../../support/engine.ts'
import { FaultProxy } from '../../../support/fault-proxy.ts'
import { freePort } from '../../../support/machine.ts'
import { eventually } from '../../../support/waiting.ts'

/** The text of each message that the processor gives, or its error. */
async function process(redis, ...feed) {
  const batches = await runProcessors(
    [{ redis: { command: '${! this.0 }', args_mapping: 'root = this.slice(1)', ...redis } }],
    feed.map((one) => JSON.stringify(one)),
  )
  return batches.flat().map((message) => message.error?.text ?? message.text())
}

async function started(t, options = {}) {
  const server = await startRedis(options)
  t.after(server.close)
  return server
}

cacheContract('redis', { expires: true, reconnects: true, skip: withoutRedis }, async (t) => {
  const server = await started(t)
  const retries = { initial_interval: '10ms', max_elapsed_time: '200ms' }
  return { cache: { redis: { url: server.url, retries } }, disconnect: server.stop, reconnect: server.start }
})

describe('redis', { skip: withoutRedis }, () => {
  let server: Awaited<ReturnType<typeof startRedis>>
  before(async () => {
    server = await startRedis()
  })
  after(() => server.close())

  test('the cache uses its prefix, its default time and the database of its URL', async () => {
    const redis = { url: `redis://:${server.port}/3`, prefix: 'shop:', default_ttl: '1h' }
    const set = { cache: { resource: 'kept', operator: 'set', key: 'k', value: 'v' } }
    await runProcessors([set], ['x'], { cache_resources: [{ label: 'kept', redis }] })
    assert.equal(server.cli('-n', '3', 'get', 'shop:k'), 'v')
    assert.ok(Number(server.cli('-n', '3', 'ttl', 'shop:k')) > 3000)
  })

  test('a database that does not exist is an error, and nothing goes to another', async () => {
    const [result] = await process({ url: `${server.url}/99`, retry_period: '1ms' }, ['set', 'astray', 1])
    assert.match(result, /DB index is out of range/)
    assert.equal(server.cli('exists', 'astray'), '0')
  })

  test('the processor gives each kind of reply, and sends an argument whole', async () => {
    const text = 'a b\r\nFLUSHALL'
    const replies = await process(
      { url: server.url },
      ['SET', 'text', text],
      ['incrby', 'big', '9007199254740993'],
      ['mget', 'text', 'none'],
      ['hset', 'hash', 'field', { n: 1.5 }],
      ['hget', 'hash', 'field'],
      ['get', 'none'],
      ['incr', 'text'],
      ['subscribe', 'news'],
    )
    assert.deepEqual(replies, [
      '"OK"',
      '9007199254740993',
      JSON.stringify([text, null]),
      '1',
      JSON.stringify('{"n":1.5}'),
      'redis: nil',
      'ERR value is not an integer or out of range',
      'subscribe cannot be used, since messages share a connection',
    ])
  })

  test('logs in, and names a wrong password or a server that is away', async (t) => {
    const guarded = await started(t, { settings: ['requirepass p@ss,word'] })
    const ping = async (login) =>
      (await process({ url: `redis://${login}127.0.0.1:${guarded.port}`, retries: 0 }, ['ping']))[0]
    assert.equal(await ping(':p%40ss,word@'), '"PONG"')
    assert.match(await ping(':mistaken@'), /WRONGPASS/)
    await guarded.stop()
    assert.match(await ping(''), /cannot reach Redis: .*ECONNREFUSED/)
  })

  test('finds the master through a sentinel', async (t) => {
    const sentinel = await started(t, {
      isSentinel: true,
      settings: [`sentinel monitor main 127.0.0.1 ${server.port} 1`],
    })
    await process({ url: sentinel.url, kind: 'failover', master: 'main' }, ['set', 'found', 'yes'])
    assert.equal(server.cli('get', 'found'), 'yes')
  })

  test('passes over a sentinel that hangs, and says what is wrong where none will do', async (t) => {
    const settings = [`sentinel monitor main 127.0.0.1 ${server.port} 1`]
    const sentinel = await started(t, { isSentinel: true, settings })
    const hung = await FaultProxy.start(sentinel.port)
    t.after(() => hung.close())
    hung.hang()
    const failover = { kind: 'failover', master: 'main', timeout: '500ms' }
    const url = `redis://${hung.address},${sentinel.url}`
    assert.deepEqual(await process({ ...failover, url, retries: 20 }, ['ping']), ['"PONG"'])

    const fault = async (redis) => (await process({ retries: 0, ...redis }, ['ping']))[0]
    assert.match(await fault({ kind: 'failover', url: sentinel.url, master: 'mian' }), /no master named "mian"/)
    assert.match(await fault({ kind: 'cluster', url: server.url }), /cluster support disabled/)
  })

  test('leaves a master that has become a replica, for the one that its address now leads to', async (t) => {
    const old = await started(t)
    const targets = [old.port]
    const front = createServer((client) => {
      const back = connect(targets.shift() ?? server.port, '127.0.0.1')
      pipeline(client, back, client, () => {})
    })
    await once(front.listen(0, '127.0.0.1'), 'listening')
    t.after(() => front.close())
    const redis = { url: `redis://127.0.0.1:${front.address().port}`, retries: 20, retry_period: '100ms' }
    await process(redis, ['replicaof', '127.0.0.1', server.port], ['set', 'moved', 'yes'])
    assert.equal(server.cli('get', 'moved'), 'yes')
  })

  test('works with a cluster', async (t) => {
    const settings = ['cluster-enabled yes', `cluster-port ${await freePort()}`, 'cluster-announce-ip 127.0.0.1']
    const node = await started(t, { settings })
    node.cli('cluster', 'addslotsrange', '0', '16383')
    await eventually(() => node.cli('cluster', 'info').includes('cluster_state:ok'))
    assert.deepEqual(await process({ url: node.url, kind: 'cluster' }, ['incr', 'n']), ['1'])
  })
})

test('lint refuses a bad URL without showing it', () => {
  const redis = { url: 'http://:hunter22@localhost' }
  const { problems } = read({ input: { stdin: {} }, output: { drop: {} }, cache_resources: [{ label: 'kept', redis }] })
  assert.match(problems.join(), /expected a URL such as/)
  assert.doesNotMatch(problems.join(), /hunter22/)
})
