import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { connect, createServer } from 'node:tls'
import { certificateFault } from '../../../../src/runtime/connectors/kafka/wire/socket-faults.ts'
import { makeCertificates } from '../../../support/certificates.ts'

test('a certificate for another host is refused with the names that it has', async (t) => {
  const { ca, server: identity } = makeCertificates()
  const server = createServer(identity).listen(0, '127.0.0.1')
  t.after(() => server.close())
  await once(server, 'listening')
  const socket = connect({ host: '127.0.0.1', port: server.address().port, servername: 'kafka', ca: ca.cert })
  const [error] = await once(socket, 'error')
  assert.equal(certificateFault(error), 'its certificate is for DNS:localhost, IP Address:127.0.0.1, not for kafka')
})
