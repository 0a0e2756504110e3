import { Readable } from 'node:stream';
import { main } from '../../src/cli/dsc/main';
import { bridge, callsIn, lamp, placesIn, writeLamp, writePolicy } from '../cli/in-process';
import { DOCUMENT_SCHEMA, sandboxed } from '../support/sandbox';

// In this process, since only there can the policy folder lie in the sandbox.
async function serve(box, calls) {
  const lines = calls.map(([name, args], id) =>
    JSON.stringify({ jsonrpc: '2.0', id, method: 'tools/call', params: { name, arguments: args } }),
  );
  const answers = [];
  const io = {
    ...{ platform: process.platform, env: box.env, cwd: box.root, signal: new AbortController().signal },
    stdout: { isTerminal: false, write: (line) => answers.push(JSON.parse(line)) },
    stderr: { isTerminal: false, write: () => {} },
    openStdin: () => Readable.from([Buffer.from(lines.join('\n'))], { objectMode: false }),
  };
  expect(await main(['server'], io, { settingsPlaces: placesIn(box) })).toBe(0);
  return answers;
}

test(
  'policy binds the server, and the programs of the built-in resources',
  sandboxed(async (box) => {
    writeLamp(box);
    writePolicy(box, { configuration: { allowPaths: [box.path('approved/*')] } });
    const configuration = JSON.stringify({ $schema: DOCUMENT_SCHEMA, resources: [lamp('a', 'blue')] });
    const onLamp = (operation) => [
      'invoke_dsc_resource',
      { operation, resource_type: 'Home/Lamp', properties_json: '{}' },
    ];
    const answers = await serve(box, [
      ['invoke_dsc_config', { operation: 'set', configuration }],
      onLamp('set'),
      onLamp('delete'),
      onLamp('get'),
    ]);
    expect(answers.map(({ error }) => /policy/i.test(error?.message))).toEqual([true, true, true, false]);
    expect(callsIn(box)).toEqual(['get']);

    const run = await bridge(box, ['builtin', 'run-command-on-set', 'set'], {
      stdin: '{"executable":"touch","arguments":["ran"]}',
    });
    expect([run.code, box.exists('ran')]).toEqual([2, false]);
  }),
);
