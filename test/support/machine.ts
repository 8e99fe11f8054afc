import { randomInt } from 'node:crypto'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const PORTS = { first: 10_000, count: 20_000 }

/**
 * Keeps a port from every other caller, in any process, until this one ends. A server may bind its port seconds after it was
 * chosen, so the claim is a UDP socket on a twin above the range.
 */
async function claim(port) {
  const twin = createSocket('udp4').unref()
  try {
    await once(twin.bind(port + PORTS.count, '127.0.0.1'), 'listening')
    return true
  } catch (error) {
    twin.close()
    if (error.code === 'EADDRINUSE') return false
    throw error
  }
}

/** It is below the range that the kernel hands out, so no other socket takes it while its server is down. */
export async function freePort() {
  for (;;) {
    const port = PORTS.first + randomInt(PORTS.count)
    if (!(await claim(port))) continue
    const server = createServer().listen(port, '127.0.0.1')
    try {
      await once(server, 'listening')
    } catch (error) {
      if (error.code === 'EADDRINUSE') continue
      throw error
    }
    await new Promise((resolve) => server.close(resolve))
    return port
  }
}

/** A new folder that is removed when the test `t` ends. */
export function scratchFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'tailrace-test-'))
  t.after(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}
