import { byName, namesOf, useModules } from '../../support/modules';

const { box, open } = useModules();

const functions = (...verbs) =>
  verbs
    .map((verb) => `function ${verb}-TargetResource { param([Parameter()] [string] $Name, $Mode = 'Fast') }\n`)
    .join('');
const schema = (name, body = '') =>
  `[FriendlyName("${name}")] class X_${name} : OMI_BaseResource { [Key] String Name; ${body} };`;

function write(module, name, mof, script = functions('Get', 'Test', 'Set')) {
  box.write(`modules/${module}/${module}.psd1`, "@{ ModuleVersion = '1.0'; DscResourcesToExport = '*' }");
  box.write(`modules/${module}/dscResources/X_${name}/x_${name}.Schema.mof`, mof);
  box.write(`modules/${module}/dscResources/X_${name}/X_${name}.psm1`, script);
  return open().read(box.context(), `modules/${module}`);
}

test('a MOF fills the same model as a class', async () => {
  await write(
    'Full',
    'Other',
    `class X_Base { [Required] UInt16 Port; }; class X_Binding : X_Base { [Write] Real64 Weight; }; ${schema('Other')}`,
  );
  const body = `[Write, ValueMap{"Fast","Slow"}, Values{"Fast","Slow"}, Description("How.")] String Mode;
    [Required, EmbeddedInstance("MSFT_Credential")] String Login;
    [Write, EmbeddedInstance("MSFT_KeyValuePair")] String Pairs[];
    [Write, EmbeddedInstance("x_binding")] String Bindings[];
    [Read] SInt64 Size;`;
  const module = await write('Full', 'Site', schema('Site', body), functions('Get', 'Test', 'Set', 'Export'));
  expect([namesOf(module.resources), module.problems, module.staleExports]).toEqual([['Other', 'Site'], [], []]);
  const site = module.resources[1];
  expect(byName(site.properties)).toMatchObject({
    Name: { key: true },
    Mode: { constraints: { set: ['Fast', 'Slow'] }, description: 'How.', defaultJson: '"Fast"' },
    Login: { type: { kind: 'pscredential' }, mandatory: true },
    Pairs: { type: { kind: 'hashtable' } },
    Bindings: { type: { kind: 'array', item: { kind: 'class', name: 'X_Binding' } } },
    Size: { type: { kind: 'int64' }, readOnly: true },
  });
  expect(namesOf(site.classes.X_Binding.properties)).toEqual(['Port', 'Weight']);
  expect(site.operations).toEqual({ get: 'instance', test: 'instance', set: 'instance', export: 'instance' });
  expect(site.methods[0].parameters).toEqual([
    { name: 'Name', type: 'string' },
    { name: 'Mode', type: 'object' },
  ]);
  expect(site.position.file).toBe(box.path('modules/Full/dscResources/X_Site/X_Site.psm1'));
});

test('a missing function is a fault, unless another script may bring it', async () => {
  await write('Gaps', 'Lacking', schema('Lacking'), functions('Get', 'Test'));
  const { resources, problems } = await write(
    'Gaps',
    'Sourced',
    schema('Sourced'),
    `. "$PSScriptRoot/more.ps1"\n${functions('Get')}`,
  );
  expect(resources.map(({ operations }) => operations.set)).toEqual([undefined, 'instance']);
  expect(problems).toMatchObject([
    { rule: 'missing-method', message: expect.stringContaining('Lacking has no function Set-') },
  ]);
});

test('a schema that does not parse costs only its own resource', async () => {
  await write('Mixed', 'Torn', '\nclass X_Torn {\n  String Name\n}');
  const { resources, problems } = await write('Mixed', 'Whole', schema('Whole'));
  expect(namesOf(resources)).toEqual(['Whole']);
  expect(problems).toMatchObject([
    { rule: 'parse-error', position: { file: expect.stringMatching(/Torn\.Schema\.mof$/), line: 4 } },
  ]);
});
