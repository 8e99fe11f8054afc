// A fake of Salesforce, written from its public API documentation. Logins and data are on different ports.
import { httpServer } from '../../support/loopback.ts'
import { APP, oauth, soap } from './logins.ts'
import { parseSoql } from './soql.ts'

const refusal = (status, errorCode, message) => [status, [{ errorCode, message }]]
const failed = (statusCode) => ({ success: false, errors: [{ statusCode, message: 'refused', fields: ['Name'] }] })
const shown = (row, field) =>
  field === 'SystemModstamp' ? new Date(row[field]).toISOString().replace('Z', '+0000') : (row[field] ?? null)

class FakeOrg {
  rows = []
  sessions = new Set()
  logins = 0
  pageSize = 2000
  allowance = Number.POSITIVE_INFINITY
  allowsSoap = true
  refreshToken = 'first-refresh-token'
  /** How far the org's clock is from this machine's. */
  skew = 0
  /** Gives the status code with which a record is refused. */
  rejects = (_record) => undefined
  /** Sees each data request first, and may give `[status, body]` in place of its answer. */
  intercept = (_request) => undefined
  /** The bodies, or for SOAP the fault codes, with which the next logins are refused. */
  loginRefusals = []
  cursors = []
  jobs = []

  now = () => Math.floor((Date.now() + this.skew) / 1000) * 1000

  newSession() {
    const token = `session-${++this.logins}`
    this.sessions.add(token)
    return token
  }

  add(type, fields) {
    const row = { type, Id: `001${String(this.rows.length).padStart(15, '0')}`, SystemModstamp: this.now(), ...fields }
    this.rows.push(row)
    return row
  }

  answer(request) {
    const { pathname, searchParams } = new URL(request.url, this.instanceUrl)
    if (!this.sessions.has(request.headers.authorization?.replace('Bearer ', ''))) {
      return refusal(401, 'INVALID_SESSION_ID', 'Session expired or invalid')
    }
    if (this.allowance-- <= 0) return refusal(403, 'REQUEST_LIMIT_EXCEEDED', 'TotalRequests Limit exceeded.')
    const [, resource = ''] = /^\/services\/data\/v\d+\.0\/(.*)$/.exec(pathname) ?? []
    const [first, second, ...rest] = resource.split('/')
    if (first === 'composite') return this.#collection(request, searchParams, rest)
    if (first === 'jobs') return this.#job(request, searchParams, rest)
    if (first === 'query' && second) {
      const cursor = this.cursors[second]
      return cursor ? [200, this.#page(...cursor)] : refusal(400, 'INVALID_QUERY_LOCATOR', 'invalid query locator')
    }
    if (first !== 'query' && first !== 'queryAll')
      return refusal(404, 'NOT_FOUND', 'The requested resource does not exist')
    try {
      return [200, this.#page(...this.#select(searchParams.get('q'), first))]
    } catch (error) {
      return refusal(400, 'MALFORMED_QUERY', error.message)
    }
  }

  #select(soql, operation) {
    const query = parseSoql(soql)
    const isVisible = (row) => row.type === query.object && (operation === 'queryAll' || !row.IsDeleted)
    const rows = this.rows.filter((row) => isVisible(row) && query.matches(row))
    return [query, query.orderBy ? rows.sort((a, b) => a[query.orderBy] - b[query.orderBy]) : rows]
  }

  /** A cursor fixes which rows come and in what order. Their values are those at the time of each page. */
  #page(query, rows, from = 0) {
    const end = from + this.pageSize
    const entry = (row, field) =>
      field.object
        ? [field.object, row[field.object] ? this.#page(field, row[field.object]) : null]
        : [field, shown(row, field)]
    const records = rows.slice(from, end).map((row) => ({
      attributes: { type: row.type },
      ...Object.fromEntries(query.fields.map((field) => entry(row, field))),
    }))
    if (end >= rows.length) return { totalSize: rows.length, done: true, records }
    const nextRecordsUrl = `/services/data/v65.0/query/${this.cursors.push([query, rows, end]) - 1}`
    return { totalSize: rows.length, done: false, nextRecordsUrl, records }
  }

  #job(request, parameters, [id, results]) {
    if (request.method === 'POST') {
      const { query, operation } = JSON.parse(request.body)
      const found = this.#select(query, operation)
      return [
        200,
        { id: String(this.jobs.push({ found, states: ['InProgress', 'JobComplete'] }) - 1), state: 'UploadComplete' },
      ]
    }
    const { found, states } = this.jobs[id]
    if (!results) return [200, { id, state: states.shift() }]
    if (states.length > 0) return refusal(400, 'INVALIDJOBSTATE', 'The job is not complete')
    const [{ fields }, rows] = found
    const from = Number(parameters.get('locator'))
    const end = from + this.pageSize
    const lines = [fields, ...rows.slice(from, end).map((row) => fields.map((field) => shown(row, field)))]
    const csv = lines.map((cells) => `${cells.map((cell) => `"${String(cell ?? '').replaceAll('"', '""')}"`)}\n`)
    return [200, csv.join(''), { 'Sforce-Locator': end < rows.length ? end : 'null' }]
  }

  #collection({ method, body }, parameters, [, keyField = 'Id']) {
    const ids = parameters.get('ids')?.split(',')
    const { records, allOrNone } = ids
      ? { records: ids.map((Id) => ({ Id, IsDeleted: true })), allOrNone: parameters.get('allOrNone') === 'true' }
      : JSON.parse(body)
    if (records.length > 200) return refusal(400, 'EXCEEDED_ID_LIMIT', 'record limit reached')
    if (records.some((record) => 'Unknown__c' in record))
      return refusal(400, 'INVALID_FIELD', "No such column 'Unknown__c'")
    const find = (record) => method !== 'POST' && this.rows.find((row) => row[keyField] === record[keyField])
    const faults = records.map((record) => {
      if (method === 'POST') return this.rejects(record)
      if (records.filter((other) => other[keyField] === record[keyField]).length > 1) return 'DUPLICATE_VALUE'
      if (keyField === 'Id' && !find(record)) return 'INVALID_CROSS_REFERENCE_KEY'
      return find(record)?.IsDeleted ? 'ENTITY_IS_DELETED' : this.rejects(record)
    })
    if (allOrNone && faults.some(Boolean))
      return [200, faults.map((code) => failed(code ?? 'ALL_OR_NONE_OPERATION_ROLLED_BACK'))]
    const results = records.map(({ attributes, ...fields }, index) => {
      if (faults[index]) return failed(faults[index])
      const row = Object.assign(find(fields) || this.add(attributes.type), fields, { SystemModstamp: this.now() })
      return { id: row.Id, success: true, errors: [] }
    })
    return [200, results]
  }
}

/** `config` logs in by client credentials, and `calls` lists the data requests. */
export async function startOrg(t) {
  const org = new FakeOrg()
  const serve = (answer) =>
    httpServer(t, (request, response) => {
      const [status, body, headers] = answer(request)
      response.writeHead(status, { Date: new Date(org.now()).toUTCString(), ...headers })
      response.end(typeof body === 'string' ? body : JSON.stringify(body))
    })
  const data = await serve((request) => org.intercept(request) ?? org.answer(request))
  const login = await serve((request) => {
    if (request.url === '/services/oauth2/token') return oauth(org, request.body)
    const [, version] = /^\/services\/Soap\/u\/(\d+)\.0$/.exec(request.url) ?? []
    return version ? soap(org, Number(version), request) : [404, 'Not found']
  })
  return Object.assign(org, {
    url: login.url,
    instanceUrl: data.url,
    config: { url: login.url, ...APP },
    calls: data.requests,
    disconnect: () => [data.stop(), login.stop()],
    reconnect: () => Promise.all([data.restart(), login.restart()]),
  })
}
