import { findAclFault } from '../../src/base/windows/access';

const saved = (list: string) => `O:BA${list}`;
const ADMINISTRATORS = '(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)';

test.each([
  ['users may read', `D:PAI${ADMINISTRATORS}(A;OICI;0x1200a9;;;BU)`],
  ['a write entry is only for children', `D:P${ADMINISTRATORS}(A;OICIIO;GA;;;CO)`],
  ['others are denied', `D:(D;;FA;;;WD)${ADMINISTRATORS}`],
  ['nobody may do anything', 'D:P'],
])('a Windows folder is secure where %s', (_, list) => {
  expect(findAclFault(saved(list))).toBeUndefined();
});

test.each([
  ['it inherits from ProgramData', `D:AI${ADMINISTRATORS}(A;CIID;DCLCRPCR;;;BU)`, 'BU may write'],
  ['a user may modify', `D:P${ADMINISTRATORS}(A;OICI;0x1301bf;;;S-1-5-21-1-2-3-1001)`, '1001 may write'],
  ['everyone may change permissions', `D:P(A;;WD;;;WD)`, 'WD may write'],
  ['its list is null', 'D:NO_ACCESS_CONTROL', 'no access control list'],
  ['it has no list', '', 'no access control list'],
])('a Windows folder is not secure where %s', (_, list, fault) => {
  expect(findAclFault(saved(list))).toContain(fault);
});

test('an owner can write whatever the list says, and a user is trusted only where one is named', () => {
  const user = 'S-1-5-21-1-2-3-1001';
  const own = `O:${user}D:${ADMINISTRATORS}(A;;FA;;;${user})(A;;FA;;;S-1-15-3-1-2)`;
  expect([findAclFault(own, user), findAclFault(`O:NSD:(A;;FA;;;NS)`, 'S-1-5-20')]).toEqual([undefined, undefined]);
  expect(findAclFault(own, `${user}0`)).toContain('1001 may write');
  expect(findAclFault(`O:${user}D:P${ADMINISTRATORS}`)).toBe(`${user} owns it`);
  expect(findAclFault(`D:P${ADMINISTRATORS}`)).toBe('it has no owner');
});
