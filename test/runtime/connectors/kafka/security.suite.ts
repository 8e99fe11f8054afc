import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { describe, test } from 'node:test'
import { signConnect } from '../../../../src/runtime/connectors/kafka/sasl/aws-iam.ts'
import { unsignedToken } from '../../../servers/kafka/cluster.ts'
import { eventually } from '../../../support/waiting.ts'
import { complaints, pipelines } from './pipelines.ts'

export const USERS = { alice: 'open-sesame' }

export function securitySuite(kafka, newTopic, { ca, client }) {
  const { reading, writing } = pipelines(kafka)
  const login = (mechanism, password = USERS.alice) => ({ mechanism, username: 'alice', password })
  const trusting = { enabled: true, root_cas_file: ca.certFile }

  async function assertRoundTrip(t, name, fields, options) {
    const topic = await newTopic()
    assert.deepEqual(await (await writing(t, name, { topic, ...fields }, options)).push(['a']), [])
    const { output, arrival } = await reading(t, name, { topics: [topic], consumer_group: topic, ...fields }, options)
    await arrival(1)
    assert.deepEqual(output.written, ['a'])
  }

  describe('security', { concurrency: 4 }, () => {
    const WORKING = [
      ['TLS', 'tls', 'kafka', { tls: trusting }],
      [
        'mutual TLS',
        'mtls',
        'redpanda',
        { tls: { ...trusting, client_certs: [{ cert: client.cert, key: client.key }] } },
      ],
      ['PLAIN', 'sasl', 'kafka', { sasl: { mechanism: 'PLAIN', user: 'alice', password: USERS.alice } }],
      ['SCRAM-SHA-256', 'sasl', 'kafka_franz', { sasl: [login('SCRAM-SHA-256')] }],
      ['SCRAM-SHA-512', 'sasl', 'redpanda', { sasl: [login('SCRAM-SHA-512')] }],
      [
        'a token',
        'sasl',
        'redpanda',
        { sasl: [{ mechanism: 'OAUTHBEARER', token: unsignedToken('alice'), extensions: { pool: 'a' } }] },
      ],
      [
        'the first mechanism that the broker offers',
        'sasl',
        'redpanda',
        {
          sasl: [
            { mechanism: 'AWS_MSK_IAM', aws: { region: 'eu-west-1', credentials: { id: 'a', secret: 'b' } } },
            login('PLAIN'),
          ],
        },
      ],
    ]
    for (const [what, listener, name, fields] of WORKING) {
      test(`writes and reads with ${what}`, (t) => assertRoundTrip(t, name, fields, { listener }))
    }

    test('writes and reads with a token from a cache', (t) => {
      const cache_resources = [{ label: 'tokens', memory: { init_values: { now: unsignedToken('alice') } } }]
      const sasl = { mechanism: 'OAUTHBEARER', token_cache: 'tokens', token_key: 'now' }
      return assertRoundTrip(t, 'kafka', { sasl }, { listener: 'sasl', cache_resources })
    })

    test('writes and reads with a token from an OAuth 2 server', async (t) => {
      const server = createServer((_, response) =>
        response.end(JSON.stringify({ access_token: unsignedToken('alice') })),
      )
      await once(server.listen(0, '127.0.0.1'), 'listening')
      t.after(() => server.close())
      const oauth2 = {
        enabled: true,
        client_key: 'a',
        client_secret: 'b',
        token_url: `http://127.0.0.1:${server.address().port}`,
      }
      await assertRoundTrip(t, 'kafka', { sasl: { mechanism: 'OAUTHBEARER', oauth2 } }, { listener: 'sasl' })
    })

    const REFUSED = [
      ['sasl', login('PLAIN', 'hunter2-x'), /refused the PLAIN credentials under sasl/],
      ['sasl', login('SCRAM-SHA-512', 'hunter2-x'), /refused the SCRAM-SHA-512 credentials under sasl/],
      [
        'sasl',
        { mechanism: 'OAUTHBEARER', token: 'hunter2-x' },
        /refused the OAUTHBEARER credentials under sasl.*invalid_token/,
      ],
      ['plain', login('PLAIN'), /takes no sasl on this port/],
    ]
    for (const [listener, method, expected] of REFUSED) {
      test(`ends the run with one message: ${expected.source}`, async (t) => {
        const input = await reading(t, 'redpanda', { topics: ['any'], sasl: [method] }, { listener })
        const output = await writing(t, 'redpanda', { topic: 'any', sasl: [method] }, { listener })
        for (const { run } of [input, output]) {
          await assert.rejects(run.done, ({ message }) => expected.test(message) && !message.includes('hunter2'))
          assert.deepEqual(complaints(run), [])
        }
      })
    }

    const MISMATCHED = [
      ['tls', {}, /Check whether it needs tls\b(?!\.)/],
      ['mtls', { tls: trusting }, /Check whether it needs tls\.client_certs/],
      ['tls', { tls: { enabled: true } }, /cannot reach broker .*certificate/],
      ['tls', { tls: { enabled: true } }, /not from a trusted authority\. Check tls\.root_cas_file/],
      ['mtls', { tls: trusting }, /:\d+: [^:]+\. Check whether/],
      ['plain', { tls: trusting }, /Check whether it takes tls on this port/],
      ['sasl', {}, /Check whether it needs sasl/],
    ]
    for (const [listener, fields, expected] of MISMATCHED) {
      test(`says what the ${listener} listener may want: ${expected.source}`, async (t) => {
        const { run } = await reading(t, 'redpanda', { topics: ['any'], ...fields }, { listener })
        assert.match(await eventually(() => complaints(run)[0]), expected)
      })
    }

    test('names a topic that it may not read, reads the others, and goes on once it may', async (t) => {
      const [open, shut] = [await newTopic(), await newTopic()]
      const allow = (operation) => kafka.client.createAcls([`ALLOW User:alice * ${operation} TOPIC LITERAL ${shut}`])
      await allow('DESCRIBE')
      for (const topic of [open, shut]) await kafka.client.produce(topic, [{ value: topic }])
      const fields = { topics: [open, shut], sasl: [login('PLAIN')] }
      const { run, output, arrival } = await reading(t, 'redpanda', fields, { listener: 'sasl' })
      await arrival(1)
      assert.match(await eventually(() => complaints(run)[0]), new RegExp(`of topic ${shut}: access is denied`))
      await allow('READ')
      await arrival(2)
      assert.deepEqual([output.written, complaints(run).length], [[open, shut], 1])
      await eventually(() => run.host.status().ready)
    })

    test('signs for AWS_MSK_IAM as franz-go does', async () => {
      const host = 'b-1.demo.abc123.c2.kafka.eu-west-1.amazonaws.com'
      const [id, secret, token] = ['AKIDEXAMPLE', 'wJal/rXUt+nFEMI', 'a token/with+signs=']
      const theirs = await kafka.client.signAws(host, { id, secret, token })
      const time = new Date(theirs['x-amz-date'].replace(/(....)(..)(..T..)(..)/, '$1-$2-$3:$4:'))
      const credentials = { accessKeyId: id, secretAccessKey: secret, sessionToken: token }
      assert.deepEqual(await signConnect(host, 'eu-west-1', credentials, time), { ...theirs, 'user-agent': 'tailrace' })
    })
  })
}
