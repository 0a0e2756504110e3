import { dscClass } from '../support/classes';
import { startYamlServer } from '../support/language-server';
import { DOCUMENT_SCHEMA, Sandbox } from '../support/sandbox';

const box = new Sandbox();
let openDocument, run;

const command = (type, schema) => ({ $schema: 'x', type, version: '1.0.0', get: { executable: 'true' }, schema });

beforeAll(async () => {
  const help = '# .SYNOPSIS\n# Lights a room.\n# .PARAMETER Tone\n# How warm the light is.\n';
  box.module(
    'Home',
    `enum Tone { Warm; Cold }\nclass Bulb { [byte] $Watts }\n${help}${dscClass('Lamp', { has: ['[Tone] $Tone', '[Bulb[]] $Bulbs'] })}`,
  );
  const embedded = {
    $id: 'https://example.test/plug',
    properties: {
      pins: { $ref: '#/definitions/a%20b/oneOf/0' },
      label: { pattern: '(?i)x' },
      far: { $ref: 'other.json' },
    },
    definitions: { 'a b': { oneOf: [{ enum: [2, 3] }] } },
  };
  box.write('bin/plug.dsc.resource.json', command('Home/Plug', { embedded }));
  box.write('bin/mute.dsc.resource.json', command('Home/Mute', { command: { executable: 'false' } }));
  run = await box.bridge(['editor-schema']);
  openDocument = await startYamlServer(box, box.write('dsc.schema.json', run.stdout));
});
afterAll(() => box.remove());

const HEAD = `$schema: ${DOCUMENT_SCHEMA}\nresources:\n`;
const indent = (text) => text.replace(/^(?=.)/gm, '    ');
const lamp = (properties) => `- name: a\n  type: Home/Lamp\n  properties:\n    Id: a\n${indent(properties)}\n`;

describe.each([
  ['at the top', (instance) => HEAD + instance],
  [
    'under the adapter',
    (instance) =>
      `${HEAD}- name: n\n  type: Microsoft.DSC/PowerShell\n  properties:\n    resources:\n${indent(instance)}`,
  ],
  [
    'in a group',
    (instance) => `${HEAD}- name: g\n  type: Microsoft.DSC/Group\n  properties:\n${indent(`resources:\n${instance}`)}`,
  ],
])('an instance %s', (_where, place) => {
  const open = (instance) => openDocument(place(instance));

  test('completes types, properties and values', async () => {
    expect(await open('- name: a\n  type: ‸\n').completions()).toEqual(
      expect.arrayContaining(['Home/Lamp', 'Home/Plug', 'Microsoft/OSInfo']),
    );
    expect(await open(lamp('‸')).completions()).toEqual(expect.arrayContaining(['Tone', 'Bulbs']));
    expect(await open(lamp('Tone: ‸')).completions()).toEqual(expect.arrayContaining(['Warm', 'Cold']));
  });

  test('shows help', async () => {
    expect(await open(lamp('To‸ne: Warm')).hover()).toContain('How warm the light is');
    expect(await open(lamp('Tone: Warm').replace('Home/', 'Home/‸')).hover()).toContain('Lights a room');
  });

  test('marks wrong names and values, and no expression', async () => {
    expect(
      await open(lamp(`Tone: "[parameters('t')]"\nBulbs:\n- Watts: "[variables('w')]"\npsmodulepath: /x`)).faults(),
    ).toEqual([]);
    expect(await open(lamp('Bulbs:\n- Watts: 300')).faults()).toEqual([expect.stringContaining('255')]);
    expect(await open(lamp('Tint: Warm')).faults()).toEqual([expect.stringContaining('Tint')]);
  });
});

test("a command resource's references are followed, and what an editor cannot use is left out", async () => {
  const plug = (pins) =>
    openDocument(`${HEAD}- type: Home/Plug\n  properties: { pins: ${pins}, label: y, far: 1 }\n`).faults();
  expect([(await plug(2)).length, (await plug(4)).length]).toEqual([0, 1]);
});

test('a schema that cannot be had is a warning, and a type that is not here is allowed', async () => {
  expect([run.code, run.stderr.match(/The properties of (\S+)/g)]).toEqual([0, ['The properties of Home/Mute']]);
  expect(await openDocument(`${HEAD}- type: Later/Installed\n  properties: { any: 1 }\n`).faults()).toEqual([]);
});
