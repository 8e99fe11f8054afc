import { library } from '../../src/bloblang/library/index.ts'
import { MappingError } from '../../src/bloblang/mapping-error.ts'
import { standardEnvironment } from '../../src/bloblang/standard.ts'
import type { Value } from '../../src/bloblang/values/value.ts'
import type { Works } from './cases.ts'

const bloblang = standardEnvironment()

/** By the type of the parameter. `$all` is the long value itself. */
const ARGUMENTS = {
  string: '" "',
  integer: '1',
  float: '1',
  bool: 'true',
  timestamp: '0',
  array: '$all',
  object: '$all',
  any: '$all',
  query: 'this',
}
const OWN_ARGUMENTS = {
  sort: ['', 'this.left < this.right'],
  unique: ['', 'this'],
  fold: ['0, this.value'],
  find_by: ['false'],
  any: ['false'],
  all: ['true'],
  encode: ['"hex"', '"base64"', '"ascii85"'],
  decode: ['"hex"', '"base64"', '"ascii85"'],
  hash: ['"sha256"', '"fnv32"'],
  compress: ['"gzip"'],
  replace_all_many: ['[" ", "_", "1", ""]'],
  ts_parse: ['"2006-01-02 15:04:05.999"', '$all'],
  ts_strptime: ['"%Y %f"', '"%s"', '$all'],
}

function longValues(size: number): Record<string, Value> {
  const numbers = Array.from({ length: size }, (_, n) => (n * 7919) % size)
  const words = numbers.map((n) => `w${n}`)
  return {
    text: words.join(' '),
    'text that is not ASCII': words.join('é \udcff'),
    spaces: `a${' '.repeat(size * 5)}a`,
    digits: `1${'0'.repeat(size * 5)}1`,
    numbers,
    words,
    rows: numbers.map((n) => ({ id: n, tags: [n] })),
    object: Object.fromEntries(words.map((word) => [word, 1])),
  }
}

/** A failure counts too, since it can take as long. */
function attempt(work: () => unknown): void {
  try {
    work()
  } catch (error) {
    if (!(error instanceof MappingError)) throw error
  }
}

/** Every method, on a long value of every kind. */
export function methods(size: number): Works {
  const values = Object.entries(longValues(size))
  const works: Works = {}
  for (const { name, params = {}, hidden } of library.flatMap((topic) => topic.methods ?? [])) {
    if (hidden || /^(?:apply|from|from_all)$|jwt|aes|^compare_/.test(name)) continue
    const required = Object.values(params).filter((param) => param.required || param.variadic)
    for (const args of OWN_ARGUMENTS[name] ?? [required.map(({ type }) => ARGUMENTS[type]).join()]) {
      // Arguments that are not literals are checked only when the mapping runs.
      const call = `${name}(${args.replace('" "', '$space')})`
      const mapping = bloblang.parse(`let all = this\nlet space = " "\nroot = this.${call}`)
      for (const [kind, value] of values)
        works[`${name}(${args}) on ${kind}`] = () => attempt(() => mapping.query(value))
    }
  }
  return works
}

/** The methods that need a text of their own kind. */
export function formats(size: number): Works {
  const items = (item: (n: number) => string): string => Array.from({ length: size }, (_, n) => item(n)).join('')
  const rows = Array.from({ length: size }, (_, n) => ({ id: n }))
  const key = '"k%d".format((x.value.id / 2).floor())'
  const queries: Record<string, [string, Value]> = {
    parse_xml: ['parse_xml()', `<a>${items((n) => `<b id="${n}">x &amp; y</b>`)}</a>`],
    'parse_xml with attributes': ['parse_xml()', `<a${items((n) => ` k${n}="1"`)}/>`],
    parse_yaml: ['parse_yaml()', items((n) => `k${n}: [a, {b: 1}]\n`)],
    parse_csv: ['parse_csv()', `a,b\n${items((n) => `${n},"x\ny"\n`)}`],
    parse_logfmt: ['parse_logfmt()', items((n) => `k${n}="a b" `)],
    parse_form_url_encoded: ['parse_form_url_encoded()', items((n) => `k=${n}&`)],
    strip_html: ['strip_html()', items(() => '<p><b>a &amp; b')],
    unescape_html: ['unescape_html()', items(() => '&amp;&notin&zzzzzz')],
    format: ['format()', items(() => '%5d %s')],
    squash: ['squash()', rows],
    'diff and patch': ['(all -> all.patch(all.diff(all.slice(1).map_each(r -> r.id))))', rows],
    'squash of objects': ['map_each(r -> {"a": {("k" + r.id.string()): 1}}).squash()', rows],
    'fold with +': ['fold("", x -> x.tally + x.value.string())', rows],
    'fold with append': ['fold([], x -> if x.value.id % 7 > 0 { x.tally.append(x.value) } else { x.tally })', rows],
    'fold with concat': ['fold([], x -> x.tally.concat([x.value], [1]).append(2))', rows],
    'fold with assign': ['fold({}, x -> x.tally.assign({"k%d".format(x.value.id): x.value}))', rows],
    'fold that counts': [`fold({}, x -> ${key}.(k -> x.tally.assign({k: x.tally.get(k).or(0) + 1})))`, rows],
    'fold that groups': ['fold({}, x -> x.tally.merge({"by": {(x.value.id % 3).string(): [x.value]}}))', rows],
    json_path: ['json_path("$..id")', rows],
    json_schema: ['json_schema("""{"uniqueItems": true}""")', rows],
    'json_schema with faults': ['json_schema("""{"items": {"type": "string"}}""").catch(0)', rows],
  }
  const works = Object.entries(queries).map(([name, [query, value]]) => {
    const mapping = bloblang.parse(`root = this.${query}`)
    return [name, () => mapping.query(value)]
  })
  return Object.fromEntries(works)
}
