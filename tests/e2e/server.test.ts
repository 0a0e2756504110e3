import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import fs from 'node:fs';
import { writeKeeper } from '../support/classes';
import {
  DOCUMENT_SCHEMA,
  DSC_FOLDER,
  eventually,
  isRunning,
  Sandbox,
  sandboxed,
  toCommandLine,
} from '../support/sandbox';

const ECHO = 'Microsoft.DSC.Debug/Echo';

const noteClass = (edition) => `
[DscResource()] class Note {
  [DscProperty(Key)] [string] $Name
  [DscProperty()] [string] $Text
  [DscProperty(NotConfigurable)] [int] $Process
  [DscProperty(NotConfigurable)] [int] $Edition
  [string] Path() { return Join-Path $env:SANDBOX $this.Name }
  [Note] Get() {
    $content = if (Test-Path $this.Path()) { Get-Content -Raw $this.Path() }
    return [Note]@{ Name = $this.Name; Text = $content; Process = $global:PID; Edition = ${edition} }
  }
  [bool] Test() { return $this.Get().Text -ceq $this.Text }
  [void] Set() { Set-Content -Path $this.Path() -Value $this.Text -NoNewline }
  [void] Delete() { Remove-Item $this.Path() }
}`;

function writeCommand(box, name, body) {
  box.program(`bin/${name}`, body);
  const manifest = { type: `Sample/${name}`, version: '1.0.0', get: { executable: name }, schema: { embedded: {} } };
  box.write(`bin/${name}.dsc.resource.json`, { $schema: 'any', ...manifest });
}

describe('one server', () => {
  const box = new Sandbox();
  const client = new Client({ name: 'test', version: '1' });
  let stderr = '';

  const call = async (name, args, options = undefined) =>
    (await client.callTool({ name, arguments: args }, undefined, options)).structuredContent;
  const invoke = async (operation, type, properties, more = {}) =>
    (
      await call('invoke_dsc_resource', {
        operation,
        resource_type: type,
        properties_json: JSON.stringify(properties),
        ...more,
      })
    ).result;
  const apply = async (operation, document, more = {}) =>
    (
      await call('invoke_dsc_config', {
        operation,
        configuration: JSON.stringify({ $schema: DOCUMENT_SCHEMA, ...document }),
        ...more,
      })
    ).result;

  beforeAll(async () => {
    box.module('Desk', noteClass(1));
    const [command, args] = toCommandLine('dsc', ['server']);
    const transport = new StdioClientTransport({
      command,
      args,
      env: box.env,
      cwd: box.root,
      stderr: 'pipe',
    });
    transport.stderr.on('data', (text) => (stderr += text));
    await client.connect(transport);
    // From now on the client checks each result against its tool's output schema.
    await client.listTools();
  });

  afterAll(async () => {
    await client.close();
    await box.remove();
  });

  test("shows no call's secret in the next", async () => {
    writeKeeper(box, '$script:Kept');
    await invoke('get', 'Keeper/Thing', { Id: { secureString: 'hunter2' } });
    expect(await invoke('get', 'Keeper/Thing', { Id: 'next' })).toEqual({ actualState: { Id: 'next', Seen: '' } });
    fs.rmSync(box.path('modules/Keeper'), { recursive: true });
  });

  test('offers eight tools, of which two change things', async () => {
    const { tools } = await client.listTools();
    expect([client.getServerCapabilities(), tools.length]).toEqual([{ tools: {} }, 8]);
    expect(tools.filter(({ annotations }) => annotations.destructiveHint).map(({ name }) => name)).toEqual([
      'invoke_dsc_resource',
      'invoke_dsc_config',
    ]);
  });

  test('its schemas are of the draft that clients take', async () => {
    const drafts = (await client.listTools()).tools.flatMap((tool) => [
      tool.inputSchema.$schema,
      tool.outputSchema.$schema,
    ]);
    expect([...new Set(drafts)]).toEqual(['https://json-schema.org/draft/2020-12/schema']);
  });

  test('lists and shows', async () => {
    const adapter = 'Microsoft.Adapter/PowerShell';
    expect((await call('list_dsc_resources', {})).resources.map(({ type }) => type)).toContain(ECHO);
    expect((await call('list_dsc_resources', { adapter })).resources).toEqual([
      { type: 'Desk/Note', kind: 'resource', description: null, requireAdapter: adapter },
    ]);
    expect(await call('show_dsc_resource', { type: 'desk/note' })).toMatchObject({
      type: 'Desk/Note',
      schema: { required: ['Name'] },
    });
    expect((await call('list_dsc_functions', { function_filter: 'cidr*' })).functions).toHaveLength(2);
    expect((await call('show_dsc_schema', { type: 'Configuration' })).schema.title).toBe('Configuration');
  });

  test('evaluates', async () => {
    expect(await call('invoke_dsc_expression', { expression: '[null()]' })).toEqual({ result: null });
    expect(await call('invoke_dsc_function', { function: 'tryGet', parameters: [{ a: '[x]' }, 'a'] })).toEqual({
      result: '[x]',
    });
  });

  test('sets and deletes in one pwsh, and never under what_if', async () => {
    const note = { Name: 'a', Text: 'milk' };
    const resources = [{ name: 'a', type: 'Desk/Note', properties: note }];
    expect((await invoke('set', 'Desk/Note', note, { what_if: true })).changedProperties).toEqual(['Text']);
    expect((await apply('set', { resources }, { what_if: true })).executionInformation.executionType).toBe('whatIf');
    await expect(invoke('set', 'Desk/Note', note, { whatIf: true })).rejects.toThrow("'what_if'");
    expect(box.exists('a')).toBe(false);

    const { afterState } = (await apply('set', { resources })).results[0].result;
    await invoke('delete', 'Desk/Note', note, { what_if: true });
    expect((await invoke('get', 'Desk/Note', note)).actualState).toMatchObject({
      Text: 'milk',
      Process: afterState.Process,
    });
    expect([await invoke('delete', 'Desk/Note', note), box.exists('a')]).toEqual([{ success: true }, false]);
  });

  test('runs new code straight after a save, and keeps the cache current unasked', async () => {
    box.module('Desk', noteClass(2));
    expect((await invoke('get', 'Desk/Note', { Name: 'a' })).actualState.Edition).toBe(2);
    box.module('Shelf', noteClass(1));
    await eventually(() => box.read(`${DSC_FOLDER}/PSAdapterCache.json`).includes('Shelf'));
  });

  test('keeps a secret out of its call, and forgets it afterwards', async () => {
    writeCommand(box, 'Blab', `printError({ warn: 'tiger-42' }, 'tiger-42'); fail()`);
    const parameters = { word: { type: 'secureString' } };
    const run = (type) =>
      apply(
        'get',
        { parameters, resources: [{ name: 'a', type, properties: { output: "[parameters('word')]" } }] },
        { parameters: 'word: tiger-42' },
      );
    expect((await run(ECHO)).results[0].result.actualState.output).toBe('<secureValue>');
    await expect(run('Sample/Blab')).rejects.toThrow(/^(?!.*tiger).*<secureValue>/s);
    await eventually(() => stderr.includes('<secureValue>'));
    expect(stderr).not.toContain('tiger');
    expect((await invoke('get', ECHO, { output: 'tiger-42' })).actualState.output).toBe('tiger-42');
  });

  test('ends the program of a cancelled call, and goes on', async () => {
    writeCommand(box, 'Slow', `write('pid', process.pid); hang()`);
    const controller = new AbortController();
    const pending = call('invoke_dsc_resource', { operation: 'get', resource_type: 'Sample/Slow' }, controller).catch(
      String,
    );
    await eventually(() => box.exists('pid'));
    expect(await call('invoke_dsc_expression', { expression: '[add(1, 1)]' })).toEqual({ result: 2 });
    controller.abort();
    await pending;
    await eventually(() => !isRunning(box.read('pid').trim()));
    expect((await invoke('get', ECHO, { output: 1 })).actualState).toEqual({ output: 1 });
  });

  test.each([
    ['list_dsc_resource', {}, -32602],
    ['list_dsc_resources', { adapter: ECHO }, -32602],
    ['show_dsc_resource', { type: 'No/Such' }, -32602],
    ['show_dsc_schema', { type: 'Nothing' }, -32602],
    ['invoke_dsc_resource', { operation: 'get', resource_type: 'No/Such' }, -32600],
    ['invoke_dsc_resource', { operation: 'get', resource_type: ECHO, properties_json: '{"wrong":1}' }, -32603],
    ['invoke_dsc_config', { operation: 'get', configuration: 'just text' }, -32600],
    [
      'invoke_dsc_config',
      { operation: 'get', configuration: '$schema: any\nresources: []', parameters: 'undeclared: 1' },
      -32600,
    ],
    [
      'invoke_dsc_config',
      { operation: 'get', configuration: '$schema: any\nresources: [{ name: a, type: No/Such }]' },
      -32603,
    ],
    ['invoke_dsc_expression', { expression: '[div(1, 0)]' }, -32600],
    ['invoke_dsc_function', { function: 'nothing', parameters: [] }, -32600],
  ])('%s with %j is the error %i', async (name, args, code) => {
    await expect(call(name, args)).rejects.toMatchObject({ code });
  });
});

test(
  'every line that came before the end of stdin is answered, with exact integers',
  sandboxed(async (box) => {
    const request = (id, name, args) =>
      `{"jsonrpc":"2.0","id":${id},"method":"tools/call","params":{"name":"${name}","arguments":${args}}}`;
    const stdin = [
      'not json',
      '{"id":1}',
      request(2, 'invoke_dsc_function', '{"function":"add","parameters":[9007199254740993,2]}'),
      request(3, 'invoke_dsc_resource', '{"operation":"get","resource_type":"Microsoft/OSInfo"}'),
    ].join('\r\n');
    const run = await box.dsc(['mcp'], { stdin });
    expect([run.code, run.stderr]).toEqual([0, '']);
    expect(run.lines.map(({ id, error }) => [id, error?.code])).toEqual([
      [null, -32700],
      [1, -32600],
      [2, undefined],
      [3, undefined],
    ]);
    expect(run.stdout).toContain('"structuredContent":{"result":9007199254740995}');
  }),
);
