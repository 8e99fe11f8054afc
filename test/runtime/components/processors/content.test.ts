import assert from 'node:assert/strict'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { describe, test } from 'node:test'

import { read, runProcessors, runToEnd } from '../../../support/engine.ts'
import { scratchFolder } from '../../../support/machine.ts'
import { shell, without } from '../../../support/tools.ts'
import { MEMORY, mapping, outcomes, resultOf } from './outcomes.ts'

const problemOf = (processor) => read({ pipeline: { processors: [processor] } }).problems.join()
const textOf = async (processor, content) => (await resultOf(processor, content)).text()

test('tar and unzip read what archive wrote', { skip: without('tar', 'unzip') }, async (t) => {
  const cwd = scratchFolder(t)
  for (const [format, command] of [
    ['tar', 'tar xOf packed dø/1'],
    ['zip', 'unzip -qt packed > log && unzip -p packed "*/1"'],
  ]) {
    const [[packed]] = await runProcessors([{ archive: { format, path: 'dø/${! batch_index() }' } }], [['a', 'bb', '']])
    writeFileSync(join(cwd, 'packed'), packed.bytes())
    assert.equal(shell(command, { cwd }).toString(), 'bb')
  }
})

test('unarchive reads CSV as it was saved, and fails it whole for a bad row', async () => {
  const saved = Buffer.from('\ufeffa\tb\r\n1\tø\r\n', 'utf16le')
  assert.deepEqual(await outcomes([{ unarchive: { format: 'csv:\t' } }], [saved, 'a\tb\n1']), [
    ['{"a":"1","b":"ø"}', '!a\tb\n1'],
  ])
  assert.match(problemOf({ unarchive: { format: 'csv:ab' } }), /exactly one character/)
})

test('split counts messages and bytes', async () => {
  const batches = await outcomes([{ split: { size: 3, byte_size: 4 } }], ['12345', 'ø', 'ab', 'c', 'd', 'e', 'f'])
  assert.deepEqual(batches, [['12345'], ['ø', 'ab'], ['c', 'd', 'e'], ['f']])
})

test('cached passes over what skip_on names, and refuses an entry that it did not write', async () => {
  const processors = [mapping('root = this + counter()')]
  const cached = { cached: { cache: 'store', key: 'k', skip_on: 'errored()', processors } }
  assert.deepEqual(await outcomes([cached], ['x', 10, 20], MEMORY), [['!x', '11', '11']])
  const foreign = { cache_resources: [{ label: 'store', memory: { init_values: { k: 'plain' } } }] }
  assert.deepEqual(await outcomes([cached], [1], foreign), [['!1']])
})

test('metric keeps a series for each set of labels, and benchmark logs a total', async () => {
  const labels = { gate: '${! this.gate }' }
  const processors = [
    ...['counter', 'counter_by', 'gauge', 'timing'].map((type) => ({
      metric: { type, name: `my_${type}`, labels, value: '${! this.n }' },
    })),
    { benchmark: {} },
  ]
  const feed = [
    { gate: 'a', n: 2 },
    { gate: 'b', n: 1 },
    { gate: 'a', n: 5 },
    { gate: 'a', n: 'many' },
  ]
  const run = await runToEnd({ pipeline: { processors } }, { feed })
  const series = run.host.metrics.all().filter(({ labels }) => labels.gate === 'a')
  const values = Object.fromEntries(series.map(({ name, meter, timer }) => [name, meter?.value ?? timer.sum]))
  assert.deepEqual(values, { my_counter: 3, my_counter_by: 7, my_gauge: 5, my_timing: 7 })
  assert.match(run.logs.join(), /total stats: [\d.]+ msg\/sec, [\d.]+ \w?B\/sec/)
})

describe('jq', () => {
  const jq = (query) => ({ jq: { query } })

  test('a message that crashes it fails alone', async () => {
    const query = 'reduce range(.) as $level (0; {a: .})'
    assert.deepEqual(await outcomes([jq(query)], [0, 9000, 1, 9000, 0]), [['0', '!9000', '{"a":0}', '!9000', '0']])
  })

  test('keeps long integers, and sees keys in sorted order', async () => {
    const document = '{"z":18446744073709551615,"a":-9007199254740993,"m":1.50}'
    assert.equal(
      await textOf(jq('[.[], (.m | tostring)] # end'), document),
      '[-9007199254740993,1.5,18446744073709551615,"1.5"]',
    )
  })

  test('compares long integers exactly, and warns once where arithmetic may round one', async () => {
    const long = '[9007199254740993,9007199254740992]'
    async function run(query, feed = [long, long]) {
      const { written, logs } = await runToEnd({ pipeline: { processors: [jq(query)] } }, { feed })
      return [written[0][0].text(), logs.filter((line) => line.includes('2^53')).length]
    }
    const exact = '[.[0] > .[1], (unique | length), -max, (.[0] | tostring | tonumber), .[2] // "a-b"]'
    assert.deepEqual(await run(exact), ['[true,2,-9007199254740993,9007199254740993,"a-b"]', 0])
    assert.deepEqual(await run('.[0] + 0'), ['9007199254740992', 1])
    assert.deepEqual(await run('.[0] | floor'), ['9007199254740992', 1])
    assert.deepEqual(await run('.[0] + 1', ['[1,"9007199254740993",0.12345678901234568]']), ['2', 0])
  })

  test('one message that fails, halts or asks for more input does not touch the others', async () => {
    const query =
      'if . == 2 then error("two") elif . == 3 then halt elif . == 4 then input elif . == 5 then empty else . end'
    assert.deepEqual(await outcomes([jq(query)], [1, 2, 3, 'x', 4, 5, 6]), [['1', '!2', '!3', '!x', '!4', '6']])
  })

  test('sees no environment, and refuses a query that does not compile', async () => {
    assert.equal(await textOf(jq('[env, $ENV]'), 1), '[{},{}]')
    await assert.rejects(resultOf(jq('1], [2'), 1), /error parsing jq query: syntax error/)
  })
})

describe('jmespath', () => {
  const jmespath = (query) => ({ jmespath: { query } })

  test('keeps long integers apart, also where they round alike', async () => {
    const ids = '[9007199254740993,9007199254740992,9007199254740994,9007199254740993]'
    assert.equal(await textOf(jmespath('ids'), `{"ids":${ids}}`), ids)
  })

  test('follows the specification where its library does not', async () => {
    const query = '[sort(s), sort(n), reverse(n), n, not_null(gone, `0`, `1`), length(t), reverse(t), constructor]'
    const result = await resultOf(jmespath(query), { s: ['b', 'B', 'a'], n: [10, 1, 9], t: 'a🌊' })
    assert.deepEqual(result.value(), [['B', 'a', 'b'], [1, 9, 10], [9, 1, 10], [10, 1, 9], 0, 2, '🌊a', null])
  })

  test('contains compares by value, and finds only text in a string', async () => {
    const query = '[contains(a, b), contains(a, `{"x":1}`), contains(a, `[2]`), contains(a, `[3]`), contains(t, `1`)]'
    assert.equal(
      await textOf(jmespath(query), '{"a":[{"x":1},[2]],"b":{"x":1},"t":"a1"}'),
      '[true,true,true,false,false]',
    )
  })

  test('a field is one that the document has, whatever its name', async () => {
    assert.equal(await textOf(jmespath('constructor'), '{"constructor":[1]}'), '[1]')
    const query = '[type(constructor), toString || `1`, a == `{"x":1}`, keys(a), merge(a, `{"y":2}`)]'
    assert.equal(await textOf(jmespath(query), '{"a":{"x":1}}'), '["null",1,true,["x"],{"x":1,"y":2}]')
  })

  test('map keeps 0, false and the empty string', async () => {
    const items = '[{"v":0},{"v":false},{"v":""},{"v":[1]},{}]'
    assert.equal(await textOf(jmespath('map(&v, @)'), items), '[0,false,"",[1],null]')
  })

  test('to_number finds no number in blank text', async () => {
    assert.equal(await textOf(jmespath('map(&to_number(@), @)'), '[""," ","0","2.5"]'), '[null,null,0,2.5]')
  })

  test('lint refuses bad syntax', () => assert.match(problemOf(jmespath('a[[')), /jmespath.query/))
})

test('json_schema follows references to files and to a server', async (t) => {
  const server = createServer((_, response) => response.end('{"type":"integer"}')).listen(0, '127.0.0.1')
  t.after(() => server.close().closeAllConnections())
  await once(server, 'listening')
  const folder = scratchFolder(t)
  writeFileSync(join(folder, 'order.json'), '\ufeff{"required":["orderId"],"properties":{"n":{"$ref":"n.json"}}}')
  writeFileSync(join(folder, 'n.json'), JSON.stringify({ $ref: `http://127.0.0.1:${server.address().port}/int` }))
  const { error } = await resultOf({ json_schema: { schema_path: `file://${folder}/order.json` } }, { n: 'x' })
  assert.equal(error.text, '(root) orderId is required\nn invalid type. expected: integer, given: string')
  await assert.rejects(resultOf({ json_schema: { schema_path: `file://${folder}/gone` } }, 1), /no such file/)
  assert.match(problemOf({ json_schema: { schema: '{"type":1}' } }), /is not a JSON Schema/)
})

describe('grok', () => {
  test('reads an access log', async () => {
    const line = '2001:db8::7 - ada [04/Mar/2021:05:06:07 +0100] "GET /a?b=1 HTTP/1.1" 404 - "-" "curl/8"'
    const result = await resultOf({ grok: { expressions: ['%{COMBINEDAPACHELOG}'] } }, line)
    assert.deepEqual(result.value(), {
      ...{ clientip: '2001:db8::7', ident: '-', auth: 'ada', timestamp: '04/Mar/2021:05:06:07 +0100' },
      ...{ verb: 'GET', request: '/a?b=1', httpversion: '1.1', response: '404', referrer: '"-"', agent: '"curl/8"' },
    })
  })

  test('takes patterns from a folder of files, and honours its switches', async (t) => {
    const folder = scratchFolder(t)
    writeFileSync(join(folder, 'mine'), '\ufeffGATE [a-z]+\r\n# a note\r\n\r\nPAIR %{GATE}=(?P<n>\\d*)\r\n')
    const grok = { expressions: ['%{PAIR}'], pattern_paths: [folder], use_default_patterns: false }
    assert.equal(await textOf({ grok }, 'north=4'), '{"n":"4"}')
    const everything = { ...grok, named_captures_only: false, remove_empty_values: false }
    assert.equal(await textOf({ grok: everything }, 'north='), '{"GATE":"north","PAIR":"north=","n":""}')
  })

  test('lint refuses a pattern that is unknown or refers to itself', () => {
    assert.match(problemOf({ grok: { expressions: ['%{INT}'], use_default_patterns: false } }), /no pattern found/)
    assert.match(problemOf({ grok: { expressions: ['%{A}'], pattern_definitions: { A: '%{A}' } } }), /refers to itself/)
  })
})

describe('parse_log', () => {
  const parse = (format, line, more) => resultOf({ parse_log: { format: `syslog_${format}`, ...more } }, line)

  test('reads structured data with escapes', async () => {
    const result = await parse('rfc5424', '<0>1 2021-03-04T05:06:07.10+02:00 - - - - [a b="\\"\\]" c=""][d] hi\nthere')
    assert.deepEqual(result.value(), {
      ...{ priority: 0, facility: 0, severity: 0, version: 1, timestamp: '2021-03-04T05:06:07.1+02:00' },
      ...{ structureddata: { a: { b: '"]', c: '' }, d: {} }, message: 'hi\nthere' },
    })
  })

  test('honours its options for older lines', async () => {
    const padded = '<13>Mar 04 05:06:07 dam pump: on'
    const result = await parse('rfc3164', padded, { default_year: '2020', default_timezone: 'Europe/Oslo' })
    assert.equal(result.value().timestamp, '2020-03-04T06:06:07+01:00')
    assert.match((await parse('rfc3164', padded, { best_effort: false })).error.text, /expecting a Stamp/)
    const modern = '<13>2021-03-04T05:06:07Z dam pump: on'
    assert.equal((await parse('rfc3164', modern)).error, undefined)
    assert.match((await parse('rfc3164', modern, { allow_rfc3339: false })).error.text, /expecting a Stamp/)
  })
})

describe('programs', () => {
  const command = (text) => ({ command: { name: 'sh', args_mapping: JSON.stringify(['-c', text]) } })
  const subprocess = (text, more) => ({ subprocess: { name: 'sh', args: ['-c', text], ...more } })

  test('command gives the exit code of a failure, and the standard error of a success', async () => {
    const failed = await resultOf(command('echo why >&2; exit 7'), 'kept')
    assert.deepEqual(
      [failed.text(), failed.metadata, failed.error.text],
      ['kept', { exit_code: 7 }, 'execution error: exit status 7: why\n'],
    )
    const passed = await resultOf(command('printf note >&2; printf out'), 'x'.repeat(1 << 20))
    assert.deepEqual([passed.text(), passed.metadata], ['out', { command_stderr: 'note' }])
  })

  test('subprocess keeps any bytes with each codec', async () => {
    const items = ['a\nb\n', '', 'x'.repeat(300_000)]
    for (const codec of ['lines', 'length_prefixed_uint32_be', 'netstring']) {
      assert.deepEqual(await outcomes([subprocess('cat', { codec_send: codec, codec_recv: codec })], items), [items])
    }
  })

  test('subprocess starts its program again, and flags only the message that kills it', async () => {
    assert.deepEqual(await outcomes([subprocess('read a; echo "$a$a"')], ['a', 'b']), [['aa', 'bb']])
    const fragile = subprocess('while read a; do [ "$a" = bad ] && exit 1; echo "$a"; done', { max_buffer: 4 })
    assert.deepEqual(await outcomes([fragile], ['a', 'bad', 'too long', 'b']), [['a', '!bad', '!too long', 'b']])
  })
})
