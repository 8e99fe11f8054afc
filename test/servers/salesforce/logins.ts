import { verify } from 'node:crypto'

export const APP = { client_id: 'consumer-key', client_secret: 'secret&=+ø' }
export const USER = { user: 'loader@example.com', password: 'p<a&ss', token: 'SECURITYTOKEN' }

function isSigned(org, assertion) {
  const [header, claims, signature] = assertion.split('.')
  const { iss, sub, aud, exp } = JSON.parse(Buffer.from(claims, 'base64url'))
  const isFresh = exp * 1000 > Date.now() && exp * 1000 <= Date.now() + 180_000
  const isOurs = iss === APP.client_id && sub === USER.user && aud === 'https://login.salesforce.com'
  return (
    isFresh &&
    isOurs &&
    verify('sha256', Buffer.from(`${header}.${claims}`), org.publicKey, Buffer.from(signature, 'base64url'))
  )
}

/** Refresh tokens rotate: each works once. */
export function oauth(org, body) {
  if (org.loginRefusals.length > 0) return [400, org.loginRefusals.shift()]
  const form = Object.fromEntries(new URLSearchParams(body))
  const isApp = form.client_id === APP.client_id
  const grants = {
    client_credentials: () => isApp && form.client_secret === APP.client_secret,
    refresh_token: () => isApp && form.refresh_token === org.refreshToken,
    'urn:ietf:params:oauth:grant-type:jwt-bearer': () => isSigned(org, form.assertion),
  }
  if (!grants[form.grant_type]?.())
    return [400, { error: 'invalid_grant', error_description: 'authentication failure' }]
  const answer = { access_token: org.newSession(), instance_url: org.instanceUrl, token_type: 'Bearer' }
  if (form.grant_type !== 'refresh_token') return [200, answer]
  org.refreshToken = `refresh-after-${answer.access_token}`
  return [200, { ...answer, refresh_token: org.refreshToken }]
}

const envelope = (content) =>
  `<?xml version="1.0" encoding="UTF-8"?><soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/" xmlns="urn:partner.soap.sforce.com"><soapenv:Body>${content}</soapenv:Body></soapenv:Envelope>`

const fault = (code, text) => [
  500,
  envelope(
    `<soapenv:Fault><faultcode>sf:${code}</faultcode><faultstring>${code}: ${text}</faultstring></soapenv:Fault>`,
  ),
]

export function soap(org, version, request) {
  const element = (name) =>
    new RegExp(`<${name}>([^<]*)</`)
      .exec(request.body)?.[1]
      .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
  if (org.loginRefusals.length > 0) return fault(org.loginRefusals.shift(), 'Not now.')
  if (version >= 65 || !org.allowsSoap || !request.headers.soapaction)
    return fault('INVALID_OPERATION', 'SOAP login is off.')
  if (element('username') !== USER.user || element('password') !== USER.password + USER.token) {
    return fault('INVALID_LOGIN', 'The user, password or token is wrong.')
  }
  const result = `<serverUrl>${org.instanceUrl}/services/Soap/u/64.0/00D</serverUrl><sessionId>${org.newSession()}</sessionId>`
  return [200, envelope(`<loginResponse><result>${result}</result></loginResponse>`)]
}
