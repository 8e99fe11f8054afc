import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, test } from 'node:test'
import { recordValue, TOMBSTONE } from '../../../../src/runtime/connectors/kafka/tombstone.ts'
import { Checkpoint } from '../../../../src/runtime/connectors/python/checkpoint.ts'
import { Message } from '../../../../src/runtime/stream/message.ts'
import { PYTHON } from '../../../servers/python/installed.ts'
import { runProcessors, start, texts } from '../../../support/engine.ts'
import { eventually } from '../../../support/waiting.ts'
import { folderOf, needsPython, SHOW_ERRORS, through } from './running.ts'

function transform(t, files, more = {}) {
  return { python_transform: { exe: PYTHON, scripts_dir: folderOf(t, files), entry_point: 'steps.apply', ...more } }
}

describe('python_transform', needsPython, () => {
  test('a record has the topic, the key and the value, with their types', async (t) => {
    const step = transform(t, { 'steps.py': 'def apply(record):\n  return {"value": repr(list(record.values()))}' })
    const feed = [
      Message.fromText('{"river": "Otra"}', { kafka_topic: 'levels', kafka_key: 0 }),
      Message.fromText('[INFO] a [b]', { kafka_key: 'k' }),
      Message.fromText('9007199254740993', { kafka_key: Buffer.of(255) }),
      ...['true', '1.5', '007', Buffer.of(255), TOMBSTONE, ''],
    ]
    assert.deepEqual(await through([step], feed), [
      `['levels', 'INT64', 0, 'JSON', '{"river": "Otra"}']`,
      "[None, 'STRING', 'k', 'STRING', '[INFO] a [b]']",
      "[None, 'BYTES', b'\\xff', 'INT64', 9007199254740993]",
      "[None, None, None, 'BOOLEAN', True]",
      "[None, None, None, 'FLOAT64', 1.5]",
      "[None, None, None, 'STRING', '007']",
      "[None, None, None, 'BYTES', b'\\xff']",
      '[None, None, None, None, None]',
      "[None, None, None, 'STRING', '']",
    ])
  })

  test('scripts are read as editors save them', async (t) => {
    const step = transform(t, {
      'steps.py': 'from lib import a, b, c\napply = lambda _: {"value": a.X + b.X + c.X}',
      'lib/__init__.py': '',
    })
    const code = '\ufeffX = """å\r\n"""\r\n'
    const saved = { a: Buffer.from(code), b: Buffer.from(code, 'utf16le'), c: Buffer.from(code, 'utf16le').swap16() }
    for (const [name, bytes] of Object.entries(saved))
      writeFileSync(join(step.python_transform.scripts_dir, 'lib', `${name}.py`), bytes)
    assert.deepEqual(await through([step], ['x']), ['å\nå\nå\n'])
  })

  test('a function in a package gets its settings, and changes, drops or blanks records', async (t) => {
    const code = `
      def begin(settings):
          global suffix
          suffix = settings
      def route(record):
          if record["value"] == "drop":
              return None
          if record["value"] == "blank":
              record.update(value=None, key=None)
          record["topic"] += suffix
          return record`
    const more = { entry_point: 'rules.topics.route', init_method: 'begin', private_settings: '-eu' }
    const feed = ['{ "a": 1 }', 'drop', 'blank'].map((text) =>
      Message.fromText(text, { kafka_topic: 't', kafka_key: 1 }),
    )
    const [kept, blanked] = (await runProcessors([transform(t, { 'rules/topics.py': code }, more)], feed)).flat()
    assert.deepEqual([kept.text(), kept.metadata], ['{ "a": 1 }', { kafka_topic: 't-eu', kafka_key: 1 }])
    assert.deepEqual([recordValue(blanked), blanked.metadata], [null, { kafka_topic: 't-eu' }])
  })

  test('an exception names the file and the line', async (t) => {
    const step = transform(t, { 'steps.py': 'def apply(record):\n  return [record, 5][record["value"]]' })
    assert.deepEqual(await through([step, SHOW_ERRORS], ['2', '1', '0']), [
      '2: IndexError: list index out of range (line 2 of steps.py)',
      '1: TypeError: a record must be a dict, not int',
      '0',
    ])
  })

  test('faulty code is refused at start', async (t) => {
    const starting = (code, more) => through([transform(t, { 'steps.py': code }, more)], [])
    await assert.rejects(starting('\n\ndef apply(:'), /SyntaxError.*line 2 of steps\.py/)
    await assert.rejects(starting('other = 1'), /steps\.py has no function named apply/)
    await assert.rejects(starting('apply = begin = int', { init_method: 'begin' }), /ValueError/)
    await assert.rejects(starting('', { scripts_dir: 'nowhere' }), /scripts_dir nowhere is not a folder/)
  })
})

describe('python_source', needsPython, () => {
  async function poll(t, folder, count, more = {}) {
    const fields = { exe: PYTHON, scripts_dir: folder, entry_point: 'feed.poll', checkpoint_cache: 'kept', ...more }
    const run = await start({
      input: { python_source: { ...fields, checkpoint_key: 'at' } },
      cache_resources: [{ label: 'kept', file: { directory: folder } }],
    })
    t.after(run.stop)
    let hasFailed = false
    run.done.catch(() => {
      hasFailed = true
    })
    await eventually(() => hasFailed || run.written.length >= count)
    run.stop()
    await run.done
    return run.written.flat()
  }

  test('takes a record, a list or nothing, of basic types or dicts, and goes on after an exception', async (t) => {
    const code = `
      answers = [
          [{"key": 2**62, "value": "text"}, {"key": None, "value": b"bytes"}],
          None,
          "raise",
          {"key": {"id": 1}, "value": {"flow": 2.5, "dry": False}},
      ]
      def poll(offsets):
          answer = answers.pop(0) if answers else None
          assert answer != "raise"
          return answer`
    const messages = await poll(t, folderOf(t, { 'feed.py': code }), 3)
    assert.deepEqual(
      messages.map((message) => [message.metadata.kafka_key, message.text()]),
      [
        [2n ** 62n, 'text'],
        [undefined, 'bytes'],
        [{ id: 1 }, '{"dry":false,"flow":2.5}'],
      ],
    )
  })

  for (const offset of ['9007199254740993', "'page two'", "b'\\xff'", '0']) {
    test(`the offset ${offset} comes back to poll, and to init after a restart`, async (t) => {
      const code = `
        def init(settings, offsets):
            global said
            said = [f"{settings} {offsets}"]
        def poll(offsets):
            if len(said) == 1:
                said.append("")
                return [{"value": said[0], "offset": 1}, {"value": "b", "offset": ${offset}}, {"value": "c"}]
            return {"value": str(offsets)}`
      const folder = folderOf(t, { 'feed.py': code })
      const more = { init_method: 'init', private_settings: 'given' }
      const latest = `{'latest': ${offset}}`
      assert.deepEqual(texts(await poll(t, folder, 4, more)).slice(0, 4), ['given {}', 'b', 'c', latest])
      assert.equal(JSON.parse(readFileSync(join(folder, 'at'), 'utf8')).version, 1)
      assert.equal(texts(await poll(t, folder, 1, more))[0], `given ${latest}`)
    })
  }

  test('a process that dies goes on from the latest offset', async (t) => {
    const code = `
      import os
      polls = []
      def poll(offsets):
          polls.append(offsets.get("latest", 0) + 1)
          if len(polls) > 2:
              os._exit(1)
          return {"value": polls[-1], "offset": polls[-1]}`
    assert.deepEqual(texts(await poll(t, folderOf(t, { 'feed.py': code }), 4)).slice(0, 4), ['1', '2', '3', '4'])
  })

  test('a checkpoint of another version is refused', async (t) => {
    const folder = folderOf(t, { 'feed.py': 'poll = print' })
    writeFileSync(join(folder, 'at'), '{"version":2,"latest":1}')
    await assert.rejects(poll(t, folder, 1), /not a checkpoint of version 1/)
  })
})

test('an offset is stored only when all before it is delivered', async () => {
  const stored = []
  const checkpoint = new Checkpoint({ set: (_, value) => void stored.push(String(value)) }, 'at')
  const [first, second, third, fourth] = ['1', '2', '3', '4'].map((text) => checkpoint.track(Buffer.from(text)))
  await second(undefined)
  assert.deepEqual(stored, [])
  await first(undefined)
  await third(new Map([[Message.fromText(''), new Error('refused')]]))
  await fourth(undefined)
  assert.deepEqual(stored, ['2'])
})

test("an offset does not take the cache's time to live", async () => {
  const lives = []
  const checkpoint = new Checkpoint({ set: (_key, _value, ttl) => void lives.push(ttl) }, 'at')
  await checkpoint.track(Buffer.from('1'))(undefined)
  assert.deepEqual(
    lives.map((ttl) => ttl > 365 * 86_400_000),
    [true],
  )
})
