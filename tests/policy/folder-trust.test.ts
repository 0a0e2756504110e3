import { findAclFault } from '../../src/policy/folder-trust';

const saved = (list: string) => `dsc\r\n${list}\r\n`;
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
