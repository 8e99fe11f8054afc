// Installs the committed project outside the checkout, from a tarball and from a git URL, and runs the quickstart
// there on the Node that started npm, which need not be the pinned one.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { cpSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

const machineNode = process.env.npm_node_execpath ?? process.execPath
const quickstart = ['run', '-s', 'http.enabled=false', resolve('manifests/quickstart.yaml')]

function run(command: string, args: string[], cwd: string): string {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] })
}

function inScratchFolder(work: (folder: string) => void): void {
  const folder = mkdtempSync(join(tmpdir(), 'tailrace-package-'))
  try {
    work(folder)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

function checkInstall(source: string, expected: string): void {
  inScratchFolder((folder) => {
    writeFileSync(join(folder, 'package.json'), '{}')
    run('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', source], folder)
    assert.equal(run(machineNode, ['node_modules/.bin/tailrace', ...quickstart], folder), expected)
    const useLibrary = `await import('tailrace'); const { parse } = await import('tailrace/bloblang')
      process.stdout.write(String(parse('root = this + 1').query(1)))`
    assert.equal(run(machineNode, ['--input-type=module', '--eval', useLibrary], folder), '2')
    console.log(`runs when installed from ${source}`)
  })
}

/**
 * With pnpm, packages are behind links. After a plain `stat` of a pipe, Node 20 stops following those, and the JMESPath
 * library then loads twice and sorts nothing.
 */
function checkLinkedPackages(folder: string): void {
  for (const part of ['bin', 'dist', 'package.json']) cpSync(part, join(folder, part), { recursive: true })
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'))
  const config = {
    http: { enabled: false },
    input: { generate: { count: 1, mapping: 'root = [{"n":2},{"n":1}]' } },
    pipeline: { processors: [{ jmespath: { query: 'sort_by(@, &n)' } }] },
  }
  writeFileSync(join(folder, 'sort.yaml'), JSON.stringify(config))
  for (const source of ['sort.yaml', '/dev/stdin']) {
    const command = `cat sort.yaml | "$0" bin/tailrace.js run ${source} | cat`
    assert.equal(run('sh', ['-c', command, machineNode], folder), '[{"n":1},{"n":2}]\n')
  }
  console.log('runs with linked packages, between pipes')
}

const expected = run(process.execPath, ['bin/tailrace.js', ...quickstart], '.')
assert.notEqual(expected, '')

inScratchFolder(checkLinkedPackages)
inScratchFolder((folder) => {
  run('npm', ['pack', '--loglevel=error', '--pack-destination', folder], '.')
  const [tarball = ''] = readdirSync(folder)
  checkInstall(join(folder, tarball), expected)
})
checkInstall(`git+${pathToFileURL('.')}`, expected)
