import { toJson, toPlain } from '../../../src/base/json';
import { matchesWildcard } from '../../../src/base/text/match';
import { filterExport } from '../../../src/resources/operations/export-filter';

const web = { name: 'Web', port: 80, tags: ['edge', 'eu'], owner: { team: 'ops' }, rules: [{ to: 'a' }, { to: 'b' }] };
const db = { name: 'db', port: 5432, tags: [], rules: [] };
const filtered = (filter) => toPlain(filterExport([web, db].map(toJson), toJson(filter)));

test.each([
  [{ name: 'w*' }, [web]],
  [{ name: 'web', port: 81 }, []],
  [
    [{ port: 5432 }, { name: 'web' }],
    [web, db],
  ],
  [{ port: '80' }, []],
  [{ tags: ['E*E'] }, [web]],
  [{ owner: { team: 'OPS' } }, [web]],
  [{ absent: null }, []],
  [{ _metadata: { a: 1 } }, [web, db]],
  [[], [web, db]],
  [{ rules: [{ to: 'b' }] }, [{ ...web, rules: [{ to: 'b' }] }, db]],
])('the filter %j', (filter, states) => expect(filtered(filter)).toEqual(states));

test('a filter is made of objects', () => expect(() => filtered([5])).toThrow('not an integer'));

test.each([
  ['a.b', 'A.B', true],
  ['axb', 'a.b', false],
  ['ab', 'a*b*', true],
  ['aba', 'ab*ba', false],
  ['', '*', true],
  ['abc', 'a?c', false],
])('%j against the pattern %j is %s', (text, pattern, verdict) => expect(matchesWildcard(text, pattern)).toBe(verdict));
