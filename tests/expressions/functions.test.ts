import { toJson } from '../../src/base/json';
import { listFunctions } from '../../src/expressions';
import { formatTime } from '../../src/expressions/functions/date';
import { sandboxed } from '../support/sandbox';
import { createScope, faultOf, run } from './support';

test.each([
  ['array(array(1))', [[1]]],
  ['createArray()', []],
  ['range(-1, 3)', [-1, 0, 1]],
  ['tryIndexFromEnd(range(1, 3), 3)', 1],
  ['tryIndexFromEnd(range(1, 3), 0)', null],
  ["concat(array('a'), array('b'))", ['a', 'b']],
  ["concat(first('😀x'), last('x😁'), last(''))", '😀😁'],
  ["first(json('[null]'))", null],
  ['last(createArray())', null],
  ["indexOf(json('[0, 1.0, 1]'), 1)", 1],
  ["lastIndexOf(json('[[1], 2, [1]]'), array(1))", 2],
  ["concat(skip('😀😁😂', 2), take('😀😁😂', 1), skip('a', 9), take('a', -1))", '😂😀'],
  ['skip(range(1, 3), -1)', [1, 2, 3]],
  ["contains(createArray('1'), 1)", false],
  ["contains(createObject('7', 0), 7)", true],
  ["contains(createObject(), 'constructor')", false],
  ["and(empty(''), not(empty(array(0))))", true],
  ["length('é😀')", 6],
  [`union(json('[1, {"a":1,"b":2}, "1"]'), json('[1.0, {"b":2,"a":1}, 1.5]'))`, [1, { a: 1, b: 2 }, '1', 1.5]],
  ["union(createObject('a', 1, 'b', 1), createObject('a', 2))", { a: 2, b: 1 }],
  ['intersection(createArray(3, 1, 3, 2), range(2, 2), range(0, 9))', [3, 2]],
  ["intersection(createObject('a', 1, 'b', 1), createObject('a', 1, 'b', 2))", { a: 1 }],
  ['tryGet(range(0, 2), -1)', null],
  ["equals(json('1.0'), 1)", true],
  ['equals(true, false)', false],
  ["equals(createObject('a', 1, 'b', 2), createObject('b', 2, 'a', 1))", true],
  ["less('\uffff', '😀')", true],
  ['greater(9007199254740993, 9007199254740992)', true],
  ["and(greaterOrEquals(1, 1), lessOrEquals('A', 'a'))", true],
  ['coalesce(null(), false, div(1, 0))', false],
  ['coalesce(null())', null],
  ['or(false, true, bool(div(1, 0)))', true],
  ['and(false, bool(div(1, 0)))', false],
  ['if(false, div(1, 0), null())', null],
  ["and(bool('tRuE'), bool(-1), not(bool(0)))", true],
  ['createArray(div(-7, 2), mod(-7, 2), sub(1, 3), mul(0, -1))', [-3, -1, -2, 0]],
  ['add(9223372036854775807, 1)', -9223372036854775808n],
  ['createArray(min(3, -1, 2), max(range(1, 4)))', [-1, 4]],
  ["createArray(int('-4.9'), int('1e3'), int('+007'), int(2))", [-4, 1000, 7, 2]],
  ["int('9007199254740993')", 9007199254740993n],
  ["string(createObject('2', 1, '__proto__', null(), '1', true, '2', 3))", '{"2":3,"__proto__":null,"1":true}'],
  ["items(createObject('b', 1, 'a', 2))[0]", { key: 'b', value: 1 }],
  ["objectKeys(createObject('b', 1, 'a', 2))", ['b', 'a']],
  [`shallowMerge(json('[{"a":{"x":1}}, {"a":{"y":2}}]'))`, { a: { y: 2 } }],
  ["filter(range(5, 4), lambda('n', 'i', less(lambdaVariables('i'), 2)))", [5, 6]],
  [
    "map(range(1, 2), lambda('a', map(range(1, 2), lambda('b', mul(lambdaVariables('a'), lambdaVariables('b'))))))",
    [
      [1, 2],
      [2, 4],
    ],
  ],
  ["format('{1}{0}{{{}}}{}', '$&', true, 'spare')", 'true$&{$&}true'],
  [
    "format('{0:x} {0:X} {0:o} {0:b} {0:e} {1:E} {0:5} {2:x}', 12, -1000, -1)",
    'c C 14 1100 1.2e1 -1E3 12 ffffffffffffffff',
  ],
  [`join(json('["a", 1.50, true]'), '+')`, 'a+1.50+true'],
  ["split('a.b|c.', createArray('.', '|'))", ['a', 'b', 'c', '']],
  ["replace('a.b.', '.', '$&')", 'a$&b$&'],
  ["concat(substring('😀ab', 1, 1), substring('ab', 2))", 'a'],
  ["and(startsWith('ab', 'a'), not(endsWith('ab', 'B')))", true],
  ["concat(toUpper('ß'), toLower('É'))", 'SSé'],
  ["trim('\u0085\u00a0 a \ufeff\n')", 'a \ufeff'],
  ["path('a/', 'b', '..', 'c')", 'a/b/../c'],
  ["path('a', '/b', '')", '/b/'],
  ["createArray(uniqueString('a'), uniqueString('a', 'b', 'c'))", ['cfvwxu6sc4lqo', 'bhw7m6t6ntwd6']],
  ["base64('é')", 'w6k='],
  ["base64ToString('w6k=')", 'é'],
  ["dataUriToString(dataUri('é'))", 'é'],
  ["dataUriToString('data:;base64;charset=UTF-8,w6k=')", 'é'],
  ["uriComponent('!*''()~ é')", '%21%2A%27%28%29~%20%C3%A9'],
  ["uriComponentToString('a+%zz%c3%A9é%')", 'a+%zzéé%'],
  ["uri('https://h/a/b?q', '../c d')", 'https://h/c%20d'],
  ["resourceId('A/B', 'c/d e')", 'A/B:c%2Fd%20e'],
  [
    "join(map(items(parseCidr('10.1.2.3/23')), lambda('x', lambdaVariables('x').value)), ' ')",
    '10.1.2.0 255.255.254.0 10.1.3.255 10.1.2.1 10.1.3.254 23',
  ],
  ["parseCidr('10.0.0.0/31').firstUsable", '10.0.0.1'],
  [
    "parseCidr('FD00:0:0:1::5/64')",
    {
      network: 'fd00:0:0:1::',
      netmask: 'ffff:ffff:ffff:ffff::',
      firstUsable: 'fd00:0:0:1::',
      lastUsable: 'fd00::1:ffff:ffff:ffff:ffff',
      cidr: 64,
    },
  ],
  ["parseCidr('::ffff:1.2.3.4/128').network", '::ffff:1.2.3.4'],
  ["cidrSubnet('0.0.0.0/0', 8, 255)", '255.0.0.0/8'],
  ["cidrSubnet('fd00::/48', 64, 17)", 'fd00:0:0:11::/64'],
  ["createArray(cidrHost('10.0.0.0/30', 1), cidrHost('10.0.0.0/31', 0))", ['10.0.0.2', '10.0.0.0']],
  ["cidrHost('fd00::/126', 2)", 'fd00::3'],
  ['systemRoot()', '/'],
])('%s', async (call, value) => {
  expect(await run(call)).toEqual(value);
});

test.each([
  ['add(1)', 'takes 2 arguments, not 1'],
  ["add(1, json('1.5'))", 'argument 2 must be an integer, not a number with a fraction'],
  ["createArray(1, 'a')", 'same type'],
  ['range(0, 10001)', 'limit of 10000'],
  ['range(2147483647, 1)', '32 bits'],
  ["concat('a', array('b'))", 'same type'],
  ['concat(array(1), array(2))', 'item 0 is an integer'],
  ["first('')", 'empty'],
  ['union(array(1), createObject())', 'same type'],
  ["tryGet(array(1), '0')", 'an array takes an integer'],
  ["less(1, '2')", 'same type'],
  ['if(1, 2, 3)', 'must be a boolean'],
  ["bool('yes')", 'neither'],
  ['mod(1, 0)', 'zero'],
  ['min(1)', 'one array, or two or more'],
  ['max(createArray())', 'empty'],
  ["int('')", 'not a number'],
  ["int('0x10')", 'not a number'],
  ["int('1e30')", '64 bits'],
  ["createObject('a')", 'pairs'],
  ['createObject(1, 2)', 'key must be a string'],
  ["json('{a: 1}')", 'not valid JSON'],
  ["map(array(1), 'x')", 'must be a lambda'],
  ["map(array(1), lambda('a', 'b', 'c', true()))", 'no more'],
  ["filter(array(1), lambda('a', null()))", 'must give a boolean'],
  ["format('{1}', 0)", 'uses {1}'],
  ["format('{', 0)", 'stray'],
  ["format('{name}', 0)", 'placeholder'],
  ["format('{0:x}', 'a')", 'integers only'],
  ["split('a', '')", 'empty'],
  ["replace('a', '', 'b')", 'empty'],
  ["substring('😀', 2)", 'past the end'],
  ["substring('ab', 1, 2)", 'past the end'],
  ["base64ToString('w6k')", 'not valid base64'],
  ["base64ToString('/w==')", 'UTF-8'],
  ["dataUriToString('data:text/plain,a')", 'not a data URI'],
  ["dataUriToString('data:;charset=latin1;base64,')", 'charset'],
  ["uriComponentToString('%ff')", 'UTF-8'],
  ["uri('h/a', 'b')", 'absolute'],
  ["resourceId('A', 'b')", "exactly one '/'"],
  ["parseCidr('10.0.0.1')", 'CIDR'],
  ["parseCidr('10.0.0.1/33')", '0 to 32 bits'],
  ["parseCidr('010.0.0.1/8')", 'CIDR'],
  ["parseCidr('1::2::3/8')", 'CIDR'],
  ["cidrSubnet('10.0.0.0/8', 9, 2)", 'out of range'],
  ["cidrSubnet('fd00::/8', 64, 0)", 'at most 32 bits'],
  ["cidrHost('10.0.0.0/30', 2)", 'out of range'],
  ["envvar('toString')", 'not set'],
  ['utcNow()', 'defaultValue'],
  ['stdout()', 'import extension'],
  ['copyIndex()', "'copy'"],
  ["secret('a')", 'not available'],
  ["reference('a')", 'dependsOn'],
  ["stateChanged('a')", 'no set has run'],
  ["restartRequired('service')", 'needs a name'],
])('%s fails', async (call, words) => {
  expect((await faultOf(call)).message).toContain(words);
});

test.each([
  ["path('C:', 'a', 'b')", 'C:a\\b'],
  ["path('C:\\a', '\\b')", 'C:\\b'],
  ["path('\\\\host\\share\\a', '/b')", '\\\\host\\share/b'],
  ["path('C:\\a', 'D:\\b')", 'D:\\b'],
  ["path(systemRoot(), envvar('name'))", 'E:\\x'],
])('on Windows, %s', async (call, value) => {
  const machine = { platform: 'win32', env: { SystemDrive: 'E:', NAME: 'x' } };
  expect(await run(call, createScope({ machine }))).toBe(value);
});

test.each([
  [undefined, '2024-02-05T03:04:09.078000Z'],
  ['dddd ddd dd d, MMMM MMM MM M, yyyy yy y', 'Monday Mon 05 5, February Feb 02 M, 2024 24 2024'],
  ['HH H:mm m:ss s.fff tt zzz h', '03 3:04 4:09 9.078000000 AM +00:00 h'],
  ['%F %T %j %%', '2024-02-05 03:04:09 036 %'],
])('the time by the pattern %p', (pattern, text) => {
  expect(formatTime(new Date('2024-02-05T03:04:09.078Z'), pattern)).toBe(text);
});

test('copyIndex takes a loop and an offset', async () => {
  const scope = createScope({
    loops: [
      { name: 'outer', index: 2 },
      { name: 'inner', index: 5 },
    ],
  });
  const call = "createArray(copyIndex(), copyIndex(1), copyIndex('outer'), copyIndex('outer', -3))";
  expect(await run(call, scope)).toEqual([5, 6, 2, -1]);
  expect((await faultOf("copyIndex('iner')", scope)).message).toContain("Did you mean 'inner'?");
  expect((await faultOf('copyIndex(-1)', scope)).message).toContain('negative');
});

test('restartRequired looks for its kind and name', async () => {
  const restarts = () => toJson([{ service: 'sshd' }, { process: { name: 'app', id: 1 } }]);
  const asked = ["'system'", "'service', 'sshd'", "'service', 'app'", "'process', 'app'"];
  const answers = await Promise.all(
    asked.map((args) => run(`restartRequired(${args})`, createScope({ run: { restarts } }))),
  );
  expect(answers).toEqual([false, true, false, true]);
});

test(
  "tryWhich searches the context's PATH",
  sandboxed(async (box) => {
    const tool = box.program('bin/tool', '');
    const scope = { context: box.context() };
    expect([await run("tryWhich('tool')", scope), await run("tryWhich('absent')", scope)]).toEqual([tool, null]);
  }),
);

describe('the list', () => {
  const namesOf = (filter) => listFunctions(filter).map(({ name }) => name);

  test('has 86 functions, sorted by category and name', () => {
    expect(namesOf({})).toHaveLength(86);
    expect(namesOf({}).slice(0, 6)).toEqual(['array', 'createArray', 'range', 'tryIndexFromEnd', 'filter', 'map']);
  });

  test('is filtered by name, categories and description', () => {
    expect(namesOf({ name: 'M??' })).toEqual(['map', 'max', 'min', 'mod', 'mul']);
    expect(namesOf({ name: `${'*'.repeat(50)}[` })).toEqual([]);
    expect(namesOf({ name: '*n*', categories: ['object', 'string'] })).toEqual(['contains', 'length']);
    expect(namesOf({ description: 'HASH*same' })).toEqual(['uniqueString']);
  });

  test('describes the arguments', () => {
    expect(listFunctions({ name: 'format' })[0]).toMatchObject({
      minArgs: 2,
      maxArgs: 18446744073709551615n,
      acceptedArgOrderedTypes: [['string'], ['string', 'number', 'boolean']],
      remainingArgAcceptedTypes: ['string', 'number', 'boolean'],
      returnTypes: ['string'],
    });
  });
});
