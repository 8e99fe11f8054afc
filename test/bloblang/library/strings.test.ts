// Each result is the one that Benthos 4.60 gives.
import { casesOn } from '../compiler/harness.ts'

const cases = casesOn('{"big":9007199254740993,"p":1.10,"zero":0.0,"huge":1e30,"t":"2024-02-29T23:05:09.012-08:00"}')

cases('searching by bytes', [
  [
    'root = ["é€x".index_of("x"), "€".has_prefix("€".slice(0, 1)), "a€".split("€".slice(1, 2)).map_each(p -> p.encode("hex"))]',
    '[5,true,["61e2","ac"]]',
  ],
  [
    'root = ["a.b".bytes().split(".").index(1).type(), "a".replace_all("a", "$&$$"), "aé".replace_all("", "-")]',
    '["bytes","$&$$","-a-é-"]',
  ],
  ['root = ["\\u0085\\u00a0x\\ufeff".trim(), "🌊x🌊".trim("🌊")]', '["x\ufeff","x"]'],
  [
    'root = [0.timestamp()].join()',
    'error: array literal: failed to join element 0: expected string value, got timestamp',
  ],
])

cases('case', [
  [
    'root = ["ßᾳǆ".uppercase(), "İΣΑΣ".lowercase(), "don\'t re-use x.y 4th ǆa".capitalize()]',
    '["ßᾼǄ","iσασ","Don\'t Re-Use X.y 4Th ǅa"]',
  ],
])

cases('format', [
  [
    'root = "%5d|%-5d|%+05d|%#o|%#b|%.3d|%c|%#U".format(1, 2, 3, 8, 2, 4, 955, 955)',
    "    1|2    |+0003|010|0b10|004|λ|U+03BB 'λ'",
  ],
  [
    'root = "%.0f %.0f %.2f %.20f %10.2e %G %.3g %#g %x".format(0.5, 1.5, 0.125, 0.1, 12345.6, 0.00000012, 100.0, 1.5, 0.75)',
    '0 2 0.12 0.10000000000000000555   1.23e+04 1.2E-07 100 1.50000 0x1.8p-01',
  ],
  [
    'root = "%4s|%.1s|%q|%#q|% #x|%v|%#v".format("é", "éa", "\\u0000é", "a", "ab", "ab".bytes(), "ab".bytes())',
    '   é|é|"\\x00é"|`a`|0x61 0x62|[97 98]|[]byte{0x61, 0x62}',
  ],
  [
    'root = "%v %s %.2T %.2T %#d".format({"b": [null], "a": true}, ["x", false], true, null, "x")',
    'map[a:true b:[<nil>]] [x %!s(bool=false)] bo <nil> %!d(string=x)',
  ],
  ['root = "%[2]v %[1]*[2]d %[3]v %[1].2d %!".format(4, 7)', '7    7 %!v(BADINDEX) %!d(BADINDEX) %!!(int64=4)'],
  [
    'root = ["%d %d".format(1), "%d".format(1, "x"), "50%".format()]',
    '["1 %!d(MISSING)","1%!(EXTRA string=x)","50%!(NOVERB)"]',
  ],
])

cases('encodings', [
  [
    'root = ["YQ=", "YQ==YQ==", "Y!Jj", "YWJjZGU=="].map_each(s -> s.decode("base64").catch(e -> e))',
    '["field `s`: unexpected EOF","field `s`: illegal base64 data at input byte 4","field `s`: illegal base64 data at input byte 1","field `s`: unexpected EOF"]',
  ],
  [
    'root = ["abcd".encode("z85"), "abcde".encode("ascii85"), "@:E_WAH".decode("ascii85").string()]',
    '["vpA.S","@:E_WAH","abcde"]',
  ],
  ['root = ["fnv32", "xxhash64"].map_each(a -> "tail".hash(a).string())', '["3122859639","15473462806522244061"]'],
  ['root = "tail".hash("hmac_sha1", "key").encode("hex")', 'b3cc3e240c48bc04443769177aa332028826ffb9'],
  [
    'root = ["tail".uuid_v5("{6BA7B811-9DAD-11D1-80B4-00C04FD430C8}"), null.uuid_v5()]',
    '["067197bf-b8fd-5679-9dec-670a9ff279a0",null]',
  ],
])

cases('regular expressions', [
  [
    'root = ["a1b22".re_replace_all("[0-9]*", "<$0>"), "kK".re_find_all("(?i)\\u212a"), "x=1".bytes().re_find_object("(?P<k>.)=")]',
    '["<>a<1>b<22>",["k","K"],{"0":"eD0=","k":"eA=="}]',
  ],
  [
    'root = "a".re_match(this.t + "(")',
    'error: error parsing regexp: missing closing ): `2024-02-29T23:05:09.012-08:00(`',
  ],
])

cases('URLs', [
  ['root = "mongodb://a:1,b:2/db".parse_url().host', 'a:1,b:2'],
  [
    'root = "http://a:1,b:2/db".parse_url()',
    'error: string literal: parse "http://a:1,b:2/db": invalid port ":1,b:2" after host',
  ],
  [
    'root = "s://h/a%2fb c?q#x y".parse_url().without("host", "opaque")',
    '{"fragment":"x y","path":"/a/b c","raw_fragment":"x y","raw_path":"/a%2fb c","raw_query":"q","scheme":"s"}',
  ],
  [
    'root = "a=%+1".parse_form_url_encoded()',
    'error: failed to parse value as url-encoded data: invalid URL escape "%+1"',
  ],
])

cases('CSV, YAML and schemas', [
  [
    'root = "a,b\\n\\"1\\n2\\"x,3".parse_csv()',
    'error: string literal: record on line 2; parse error on line 3, column 2: extraneous or missing " in quoted-field',
  ],
  [
    'root = "[.0_, 1_0, 0o7, 08, 1e400, no, 2024-1-2, !!str 5]".parse_yaml()',
    '[".0_",10,7,8,"1e400","no","2024-01-02T00:00:00Z","5"]',
  ],
  ['root = "a: &a {x: 1, y: 1}\\nb: {<<: *a, y: 2}".parse_yaml().b', '{"x":1,"y":2}'],
  [
    'root = {"k10": [{"a": "x\\ny", "b": [[]]}], "k9": "1:30", "_": "🌊", "k\\nk": [1]}.format_yaml()',
    '_: "\\U0001F30A"\n? |-\n    k\n    k\n:   - 1\nk9: "1:30"\nk10:\n    - a: |-\n        x\n        y\n      b:\n        - []\n',
  ],
  [
    'root = {"Id": 0.3, "Extra": 1}.json_schema("""{"properties": {"Id": {"multipleOf": 0.1}}, "additionalProperties": false}""")',
    'error: object literal: (root) Extraadditional property extra is not allowed',
  ],
  [
    'root = ["[]", "null", "true"].map_each(s -> 5.json_schema(s).catch(e -> e.contains("an object")))',
    '[true,true,5]',
  ],
  [
    'root = 5.json_schema("""{"id": "x", "maximum": 5, "exclusiveMaximum": true}""")',
    'error: number literal: (root) must be less than 5',
  ],
])

cases('paths', [['root = null\nroot.a.b = deleted()', '{}']])
