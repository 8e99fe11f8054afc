import { errorText } from '../../../component/errors.ts'

const UNKNOWN_AUTHORITY = new Set([
  'UNABLE_TO_VERIFY_LEAF_SIGNATURE',
  'UNABLE_TO_GET_ISSUER_CERT',
  'UNABLE_TO_GET_ISSUER_CERT_LOCALLY',
  'SELF_SIGNED_CERT_IN_CHAIN',
  'DEPTH_ZERO_SELF_SIGNED_CERT',
  'CERT_SIGNATURE_FAILURE',
])

interface TlsError {
  readonly code?: string
  readonly host?: string
  readonly cert?: { readonly subjectaltname?: string }
}

/** What is wrong with the certificate of a broker, if that is what a socket failed on. */
export function certificateFault(error: Error): string | undefined {
  const { code = '', host, cert } = error as TlsError
  if (UNKNOWN_AUTHORITY.has(code)) {
    return 'its certificate is not from a trusted authority. Check tls.root_cas_file or tls.root_cas'
  }
  if (code !== 'ERR_TLS_CERT_ALTNAME_INVALID' || !cert?.subjectaltname) return undefined
  return `its certificate is for ${cert.subjectaltname}, not for ${host}`
}

/** OpenSSL gives its reason between codes and a place in its source. */
export function socketFault(error: Error): string {
  const text = errorText(error).trim()
  return /:SSL routines:[^:]*:([^:]+)/.exec(text)?.[1] ?? text
}
