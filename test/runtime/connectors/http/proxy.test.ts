import assert from 'node:assert/strict'
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { connect, createServer, Socket } from 'node:net'
import { join } from 'node:path'
import { test } from 'node:test'
import { WebSocketServer } from 'ws'
import { proxyFromEnvironment } from '../../../../src/runtime/connectors/http/client/proxy.ts'
import { makeCertificates } from '../../../support/certificates.ts'
import { texts } from '../../../support/engine.ts'
import { httpServer, listening, running } from '../../../support/loopback.ts'
import { freePort, scratchFolder } from '../../../support/machine.ts'
import { eventually } from '../../../support/waiting.ts'
import { call } from './calling.ts'

const { ca, server } = makeCertificates()
const tls = { enabled: true, root_cas: ca.cert }
const withoutTinyproxy = spawnSync('tinyproxy', ['-v']).error && 'needs the Debian package tinyproxy-bin'

async function tinyproxy(t) {
  const port = await freePort()
  const config = join(scratchFolder(t), 'tinyproxy.conf')
  writeFileSync(config, `Listen 127.0.0.1\nPort ${port}\nBasicAuth ada lovelace\n`)
  const child = spawn('tinyproxy', ['-d', '-c', config], { stdio: 'ignore' })
  t.after(() => child.kill('SIGKILL'))
  await eventually(() => once(connect(port, '127.0.0.1').end().resume(), 'connect'))
  return `127.0.0.1:${port}`
}

test('HTTP, HTTPS and WebSocket all pass through tinyproxy, with its password', {
  skip: withoutTinyproxy,
}, async (t) => {
  const address = await tinyproxy(t)
  const proxy_url = `http://ada:lovelace@${address}`
  const [plain, secure] = [await httpServer(t), await httpServer(t, undefined, { tls: server })]
  assert.equal((await call({ url: plain.url, proxy_url }))[0].text(), 'ok')
  assert.match(plain.requests[0].headers.via, /tinyproxy/)

  assert.deepEqual(texts(await call({ url: secure.url, proxy_url, tls }, ['a', 'b'])), ['ok', 'ok'])
  assert.equal(secure.requests[0].socket, secure.requests[1].socket)
  assert.equal(secure.requests[0].headers['proxy-authorization'], undefined)
  assert.match((await call({ url: secure.url, proxy_url }))[0].error.text, /certificate/)
  assert.match((await call({ url: secure.url, proxy_url: address, tls }))[0].error.text, /the proxy .* answered 407/)

  new WebSocketServer({ server: secure.server }).on('connection', (socket) => socket.send('hi'))
  const run = await running(t, { input: { websocket: { url: `wss://${secure.address}`, proxy_url, tls } } })
  await eventually(() => texts(run.written).includes('hi'))
})

test('a quiet connection through a tunnel is probed, so that a dead one is noticed', {
  skip: withoutTinyproxy,
}, async (t) => {
  const address = await tinyproxy(t)
  const secure = await httpServer(t, undefined, { tls: server })
  new WebSocketServer({ server: secure.server }).on('connection', (socket) => socket.send('hi'))
  const { mock } = t.mock.method(Socket.prototype, 'setKeepAlive')
  const websocket = { url: `wss://${secure.address}`, proxy_url: `http://ada:lovelace@${address}`, tls }
  const run = await running(t, { input: { websocket } })
  await eventually(() => texts(run.written).includes('hi'))
  const probed = mock.calls.filter((call) => call.arguments[0]).map((call) => `127.0.0.1:${call.this.remotePort}`)
  assert.ok(probed.includes(address), `only ${probed}`)
})

test('a SOCKS proxy is given the name to resolve', async (t) => {
  const target = await httpServer(t, undefined, { tls: server })
  const asked = []
  const proxy = await listening(
    t,
    createServer(async (client) => {
      await once(client, 'data')
      client.write(Buffer.from([5, 0]))
      const [request] = await once(client, 'data')
      asked.push(request.toString('latin1', 5, 5 + request[4]))
      client.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]))
      client.pipe(connect(target.port, '127.0.0.1').on('error', () => {})).pipe(client)
    }),
  )
  const [message] = await call({ url: `https://localhost:${target.port}`, proxy_url: `socks5://${proxy.address}`, tls })
  assert.deepEqual([message.text(), asked], ['ok', ['localhost']])
})

test('a proxy that hangs costs only the timeout', async (t) => {
  const { address } = await listening(t, createServer())
  assert.match((await call({ url: 'https://api.test', proxy_url: address, timeout: '100ms' }))[0].error.text, /timeout/)
})

test('HTTP_PROXY is used when no proxy is set', async (t) => {
  const proxy = await httpServer(t)
  const saved = process.env
  t.after(() => {
    process.env = saved
  })
  process.env = { HTTP_PROXY: proxy.url }
  await call({ url: 'http://orders.test/a?b=1' })
  assert.deepEqual([proxy.requests[0].url, proxy.requests[0].headers.host], ['http://orders.test/a?b=1', 'orders.test'])
})

test('NO_PROXY takes names, suffixes, ports and ranges', () => {
  const environment = {
    https_proxy: 'proxy.test:3128',
    NO_PROXY: 'a.test, .b.test,c.test:8443,192.0.2.0/24,2001:db8::1',
  }
  const proxyOf = (host) => proxyFromEnvironment(new URL(`https://${host}`), environment)?.host
  for (const host of [
    'a.test',
    'x.A.test',
    'x.b.test',
    'c.test:8443',
    '192.0.2.7',
    '[2001:db8::1]',
    'localhost',
    '127.0.0.1',
  ]) {
    assert.equal(proxyOf(host), undefined, host)
  }
  for (const host of ['xa.test', 'b.test', 'c.test', '198.51.100.1'])
    assert.equal(proxyOf(host), 'proxy.test:3128', host)
  assert.equal(proxyFromEnvironment(new URL('http://d.test'), environment), undefined)
})
