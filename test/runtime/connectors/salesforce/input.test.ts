import assert from 'node:assert/strict'
import { generateKeyPairSync } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { parseJson } from '../../../../src/bloblang/values/json/parse.ts'
import { Timestamp } from '../../../../src/bloblang/values/timestamp.ts'
import { cache } from '../../../../src/runtime/component/declaration.ts'
import { bind, narrow, reshapingClause } from '../../../../src/runtime/connectors/salesforce/read/soql.ts'
import { inputContract } from '../../../contracts/input.ts'
import { APP, USER } from '../../../servers/salesforce/logins.ts'
import { startOrg } from '../../../servers/salesforce/org.ts'
import { read, runToEnd } from '../../../support/engine.ts'
import { folderCache } from './folder-cache.ts'

const QUERY = 'SELECT Name, SystemModstamp FROM Account'
const HOUR = 3_600_000

async function orgWith(t, names, settings = {}) {
  const org = Object.assign(await startOrg(t), { pageSize: 2, ...settings })
  for (const Name of names) org.add('Account', { Name, SystemModstamp: org.now() - HOUR })
  return org
}

async function select(connection, fields = {}, beside = {}) {
  const run = await runToEnd({ input: { salesforce_select: { ...connection, query: QUERY, ...fields } }, ...beside })
  const records = run.written.flat().map((message) => JSON.parse(message.text()))
  return { ...run, records, names: records.map(({ Name }) => Name).join('') }
}

inputContract('salesforce_select', { acknowledges: true, reconnects: true }, async (t) => {
  const org = await startOrg(t)
  const cache = folderCache()
  const incremental = { cache: 'kept', interval: '20ms', lag: '0s' }
  return {
    input: {
      salesforce_select: { ...org.config, query: QUERY, incremental },
      processors: [{ mapping: 'root = this.Name' }],
    },
    beside: cache.beside,
    send: (texts) => texts.map((Name) => org.add('Account', { Name })),
    isAcknowledged: () =>
      cache.values().some((text) => Date.parse(JSON.parse(text).before) > org.rows[0].SystemModstamp),
    disconnect: org.disconnect,
    reconnect: org.reconnect,
  }
})

inputContract('salesforce', { ends: true }, async (t, texts) => {
  const org = await orgWith(t, texts)
  const salesforce = { org_url: org.url, ...APP, object: 'Account', columns: ['Name'] }
  return { input: { salesforce, processors: [{ mapping: 'root = this.Name' }] } }
})

test('every page is read, and every page of a child query', async (t) => {
  const org = await orgWith(t, 'abcde')
  org.rows[3].Contacts = [...'vwxyz'].map((Name) => ({ type: 'Contact', Name }))
  const { names, records, written } = await select(org.config, {
    query: 'SELECT Name, (SELECT Name FROM Contacts) FROM Account',
  })
  assert.equal(names, 'abcde')
  const { records: children, ...rest } = records[3].Contacts
  assert.deepEqual([children.map(({ Name }) => Name).join(''), rest], ['vwxyz', { done: true, totalSize: 5 }])
  assert.equal(written[0][0].metadata.sobject, 'Account')
})

test('deleted rows come only when asked for, by either API', async (t) => {
  const org = await orgWith(t, 'abc')
  org.rows[1].IsDeleted = true
  for (const bulk of [false, true]) {
    assert.equal((await select(org.config, { bulk })).names, 'ac')
    assert.equal((await select(org.config, { bulk, include_deleted: true })).names, 'abc')
  }
})

test('a bulk query keeps text as it is, and a failed job says why', async (t) => {
  const names = ['a,"b"', 'two\r\nlines\n\nø\r', null, 'null', ' e ']
  const org = await orgWith(t, names)
  const { records } = await select(org.config, { bulk: true, query: 'SELECT Name FROM Account' })
  assert.deepEqual(
    records,
    names.map((Name) => ({ Name })),
  )
  org.intercept = ({ method }) =>
    method === 'GET' ? [200, { id: '1', state: 'Failed', errorMessage: 'too slow' }] : undefined
  await assert.rejects(select(org.config, { bulk: true }), /ended as Failed: too slow/)
})

test('arguments stay values, whatever they hold', async (t) => {
  const awkward = `O'Neil\\' OR Name != '?\n"$&`
  const org = await orgWith(t, [awkward, 'b', '?'])
  const fields = { object: 'Account', columns: ['Name'], where: "Name = '?' OR Name IN ?", http: { tps_limit: 100 } }
  const salesforce = { org_url: org.url, ...APP, ...fields, args_mapping: `root = [[${JSON.stringify(awkward)}]]` }
  const { written } = await runToEnd({ input: { salesforce } })
  assert.deepEqual(
    written.flat().map((message) => message.value().Name),
    [awkward, '?'],
  )
  const values = [...parseJson('[null, true, 1234567.5, 9007199254740993, {"date":"2024-05-01"}]'), new Timestamp(1, 5)]
  assert.equal(bind('? ? ? ? ? ?', values), 'null true 1234567.5 9007199254740993 2024-05-01 1970-01-01T00:00:01Z')
  assert.throws(() => bind('?', [{ date: '2024-05-01 OR true' }]), /value 0 cannot stand in SOQL/)
  await assert.rejects(select(org.config, { args_mapping: 'root = [1]' }), /gave 1 values, and the query has 0/)
})

test('a window is added to the outer query alone', () => {
  const child = 'SELECT Id, (SELECT Id FROM Notes WHERE A = 1 LIMIT 5) FROM Order'
  assert.equal(reshapingClause(`${child} WHERE B = ' LIMIT '`), undefined)
  assert.equal(narrow(child, 'T < 1', 'T'), `${child} WHERE T < 1 ORDER BY T`)
  assert.equal(
    narrow(`${child}\nwhere (B = ' WITH ') OR (C = 2) WITH USER_MODE FOR VIEW`, 'T < 1', 'T'),
    `${child} WHERE ((B = ' WITH ') OR (C = 2)) AND T < 1 WITH USER_MODE ORDER BY T FOR VIEW`,
  )
})

test('lint refuses a login that is incomplete, and an incremental query with a limit', () => {
  const url = 'https://example.my.salesforce.com'
  for (const [fields, problem] of [
    [{}, /a login is required/],
    [{ password: 'x' }, /password needs user/],
    [{ ...APP, query: `${QUERY} LIMIT 5`, incremental: { cache: 'kept' } }, /cannot have LIMIT/],
  ]) {
    const input = { salesforce_select: { url, query: QUERY, ...fields } }
    assert.match(read({ input, ...folderCache().beside }).problems.join(), problem)
  }
})

test('a password and a signed token each log in, and wrong credentials end the stream', async (t) => {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 })
  const org = await orgWith(t, 'a', { publicKey })
  const { url } = org
  const private_key_file = join(folderCache().directory, 'key.pem')
  writeFileSync(private_key_file, privateKey.export({ type: 'pkcs8', format: 'pem' }))
  assert.equal((await select({ url, ...USER })).names, 'a')
  assert.equal((await select({ url, client_id: APP.client_id, user: USER.user, private_key_file })).names, 'a')

  await assert.rejects(select({ url, ...USER, token: '' }), /INVALID_LOGIN/)
  await assert.rejects(select({ ...org.config, client_secret: 'wrong' }), /invalid_grant: authentication failure/)
  org.allowsSoap = false
  await assert.rejects(select({ url, ...USER }), /INVALID_OPERATION.*client credentials/)
})

test('a rotated refresh token is shared within a process, and outlasts it', async (t) => {
  const org = await orgWith(t, 'a')
  const { beside } = folderCache()
  const login = { url: org.url, client_id: APP.client_id, refresh_token: org.refreshToken, refresh_token_cache: 'kept' }
  await select(login, {}, { ...beside, output: { salesforce: { ...login, sobject: 'Copy__c', operation: 'insert' } } })
  assert.equal(org.rows.length, 2)
  assert.equal((await select(login, {}, beside)).names, 'a')
})

test('a login that is refused only for now is tried again', async (t) => {
  const loginRefusals = [
    { error: 'unknown_error', error_description: 'retry your request' },
    { error: 'invalid_grant', error_description: 'token request is already being processed' },
  ]
  const org = await orgWith(t, 'a', { loginRefusals })
  assert.deepEqual([(await select(org.config)).names, org.loginRefusals], ['a', []])
  org.loginRefusals.push('LOGIN_RATE_EXCEEDED')
  assert.deepEqual([(await select({ url: org.url, ...USER })).names, org.loginRefusals], ['a', []])
})

test("the position and the refresh token do not take the cache's time to live", async (t) => {
  const org = await orgWith(t, 'a')
  const lives = new Map()
  const spy = cache({
    name: 'spy',
    summary: 'Notes how long each entry is to live.',
    fields: {},
    create: () => ({ get() {}, set: (key, _value, ttl) => void lives.set(key, ttl) }),
  })
  const login = { url: org.url, client_id: APP.client_id, refresh_token: org.refreshToken, refresh_token_cache: 'kept' }
  const salesforce_select = { ...login, query: QUERY, incremental: { cache: 'kept', interval: '0s' } }
  await runToEnd({ input: { salesforce_select }, cache_resources: [{ label: 'kept', spy: {} }] }, { components: [spy] })
  assert.deepEqual(
    [...lives.values()].map((ttl) => ttl > 365 * 24 * HOUR),
    [true, true],
  )
})

test('an expired session is renewed once, and the query goes on where it was', async (t) => {
  const org = await orgWith(t, 'abcde')
  org.intercept = () => void (org.calls.length === 2 && org.sessions.clear())
  assert.deepEqual([(await select(org.config)).names, org.logins], ['abcde', 2])
  org.intercept = () => void org.sessions.clear()
  await assert.rejects(select(org.config), /INVALID_SESSION_ID/)
  assert.equal(org.logins, 4)
})

test('a spent allowance and an outage are waited out, and no page is repeated', async (t) => {
  const org = await orgWith(t, 'abcde', { allowance: 1 })
  org.intercept = () => {
    if (org.calls.length === 3) org.allowance = 10
    return org.calls.length === 4 ? [503, 'Down for maintenance'] : undefined
  }
  const { names, logs } = await select(org.config)
  assert.deepEqual([names, org.calls.length], ['abcde', 5])
  assert.match(logs.join(''), /API allowance is spent.*TotalRequests/)
})

test('an expired cursor begins the query again, and a bad query ends the stream', async (t) => {
  const org = await orgWith(t, 'abc')
  org.intercept = () => void (org.calls.length === 2 && org.cursors.pop())
  assert.equal((await select(org.config)).names, 'ababc')
  await assert.rejects(select(org.config, { query: 'SELECT Name Account' }), /MALFORMED_QUERY: expected FROM/)
})

for (const bulk of [false, true]) {
  test(`each change is read once across runs, by the org's clock (bulk: ${bulk})`, async (t) => {
    const org = await orgWith(t, 'abc', { skew: -24 * HOUR })
    const { beside } = folderCache()
    const query = `${QUERY} WHERE Name != 'x' OR Name = 'y'`
    const fields = { bulk, query, incremental: { cache: 'kept', interval: '0s', lag: '10m' } }
    const early = org.add('Account', { Name: 'd' })
    assert.equal((await select(org.config, fields, beside)).names, 'abc')
    // A slow transaction commits with the timestamp of a row that was already there.
    org.add('Account', { Name: 'e', SystemModstamp: early.SystemModstamp })
    org.skew += HOUR
    assert.equal((await select(org.config, fields, beside)).names, 'de')
    org.skew += HOUR
    assert.equal((await select(org.config, fields, beside)).names, '')
  })
}

test('a run that ends among rows of one timestamp misses none, though a row changed under the cursor', async (t) => {
  const org = await orgWith(t, 'abcdef')
  const shared = org.now() - HOUR
  for (const [index, row] of org.rows.entries()) row.SystemModstamp = index < 2 ? shared - HOUR : shared
  const { beside } = folderCache()
  const fields = { incremental: { cache: 'kept', interval: '0s' } }
  org.intercept = () => {
    if (org.calls.length === 2) org.rows[3].SystemModstamp = org.now()
    return org.calls.length === 3 ? [403, [{ errorCode: 'API_DISABLED_FOR_ORG', message: 'off' }]] : undefined
  }
  await assert.rejects(select(org.config, fields, beside), /API_DISABLED_FOR_ORG/)
  org.skew += HOUR
  assert.equal((await select(org.config, fields, beside)).names, 'cefd')
})
