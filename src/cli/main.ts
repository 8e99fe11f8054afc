import { errorText } from '../runtime/component/errors.ts'
import { didYouMean } from '../runtime/config/fields/scalars.ts'
import { ConfigError } from '../runtime/config/problem.ts'
import { scrub } from '../runtime/observe/secrets.ts'
import { packageVersion } from '../runtime/version.ts'
import { findFlag, parseFlags, UsageError } from './arguments/flags.ts'
import { commandHelp, generalHelp } from './arguments/help.ts'
import { runningFlags } from './arguments/shared-flags.ts'
import { commands } from './commands.ts'
import { flushStandardStreams, guardStandardStreams, outputFailure } from './process/standard-streams.ts'
import { tuneV8 } from './process/tune-v8.ts'
import { defaultConfigFile } from './sources/default-file.ts'

const HELP_FLAG = { help: { type: 'switch', short: 'h', doc: '' } } as const

function print(text: string): number {
  process.stdout.write(text)
  return 0
}

/** Flags may come before the command, as in `tailrace -t templates.yaml list`. */
function commandIndex(args: readonly string[]): number {
  let index = 0
  for (let argument = args[0]; argument?.startsWith('-'); argument = args[index]) {
    const found = findFlag(runningFlags, argument)
    index += found && found.flag.type !== 'switch' && found.value === undefined ? 2 : 1
  }
  return index
}

function unknownCommand(name: string): UsageError {
  const hint = /\.(ya?ml|json)$/.test(name) ? `did you mean run ${name}?` : didYouMean(name, [...commands.keys()])
  return new UsageError(`unknown command ${name}${hint ? ` (${hint})` : ''}`)
}

async function dispatch(args: readonly string[]): Promise<number> {
  const index = commandIndex(args)
  const before = args.slice(0, index)
  const typed = args[index]
  if (before.some((argument) => /^(-v|--?version)$/.test(argument))) return print(`Version: ${packageVersion()}\n`)
  if (typed === 'help') return dispatch([...args.slice(index + 1), '--help'])
  if (typed === undefined) {
    const wantsHelp = args.length === 0 ? !defaultConfigFile() : args.some((argument) => findFlag(HELP_FLAG, argument))
    if (wantsHelp) return print(generalHelp())
  }

  const words = commands.has(`${typed} ${args[index + 1]}`) ? 2 : 1
  const name = args.slice(index, index + words).join(' ') || 'run'
  const entry = commands.get(name)
  if (!entry) throw unknownCommand(name)
  const { command } = await entry.load()
  // Older scripts put the flags of `run` before any command, whether or not it has a use for them.
  const { values: leading } = parseFlags({ ...runningFlags, ...command.flags, ...HELP_FLAG }, before)
  const own = Object.keys({ ...command.flags, ...HELP_FLAG })
  const { values, operands } = parseFlags({ ...command.flags, ...HELP_FLAG }, [
    ...respell(leading, own),
    ...args.slice(index + words),
  ])
  if (values.help) return print(commandHelp(name, command))
  tuneV8()
  return (await command.run(values, operands, commands)) ?? 0
}

function respell(values: Readonly<Record<string, unknown>>, names: readonly string[]): string[] {
  return names.flatMap((name) => [values[name] ?? []].flat().map((value) => `--${name}=${value}`))
}

function fail(error: unknown): number {
  const text = error instanceof ConfigError ? error.message : `tailrace: ${scrub(errorText(error))}`
  process.stderr.write(error instanceof UsageError ? `${text}\nSee "tailrace --help".\n` : `${text}\n`)
  return 1
}

async function exit(code: number): Promise<never> {
  await flushStandardStreams()
  const lost = code === 0 && outputFailure()
  return lost ? exit(fail(new Error(`cannot write to standard output: ${lost.message}`))) : process.exit(code)
}

/** Runs a command and ends the process. */
export async function main(args: readonly string[]): Promise<never> {
  guardStandardStreams()
  process.on('uncaughtException', (error) => void exit(fail(error)))
  // Node's own listener would add the process id and advice on tracing.
  process.removeAllListeners('warning')
  process.on('warning', ({ message }) => process.stderr.write(`tailrace: warning: ${scrub(message)}\n`))
  return exit(await dispatch(args).catch(fail))
}
