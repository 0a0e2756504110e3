import { reporting, useAdapter } from '../../support/classes';

const EXPORTS = {
  Function: { define: (side) => `function Get-Side { '${side}' }`, read: 'Get-Side' },
  Variable: { define: (side) => `$Side = '${side}'; Export-ModuleMember -Variable Side`, read: '$global:Side' },
};

const { state } = useAdapter((box) => {
  for (const side of ['Left', 'Right']) {
    const source = `${EXPORTS.Variable.define(side).replaceAll('Side', 'Own')}\n${reporting('Thing', '$script:Own')}`;
    box.module(`${side}Own`, source, { psd1: "VariablesToExport = '*'" });
  }
  box.module('Silent', reporting('Thing', "'silent'"));
  for (const [kind, { define, read }] of Object.entries(EXPORTS)) {
    for (const side of ['Left', 'Right']) {
      box.module(`${side}${kind}Tools`, define(side), { psd1: "FunctionsToExport = '*'; VariablesToExport = '*'" });
      box.module(side + kind, reporting('Thing', read), { psd1: `RequiredModules = '${side}${kind}Tools'` });
    }
  }
});

test.each(Object.keys(EXPORTS))('a %s that two required modules export is that of the one in use', async (kind) => {
  const seen: string[] = [];
  for (const module of [`Left${kind}`, `Right${kind}`, 'Silent', `Left${kind}`, 'Silent', `Right${kind}`])
    seen.push((await state(`${module}/Thing`)).Seen);
  expect(seen).toEqual(['Left', 'Right', 'silent', 'Left', 'silent', 'Right']);
});

test('a module keeps the value of a variable that a later one exports too', async () => {
  const seen: string[] = [];
  for (const side of ['Left', 'Right', 'Left', 'Right']) seen.push((await state(`${side}Own/Thing`)).Seen);
  expect(seen).toEqual(['Left', 'Right', 'Left', 'Right']);
});
