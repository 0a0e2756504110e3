// A client for yaml-language-server, which is what VS Code's YAML support runs.
import { spawn } from 'node:child_process';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { eventually, ROOT, type Sandbox } from './sandbox';

export async function startYamlServer(box: Sandbox, schemaFile: string) {
  const program = path.join(ROOT, 'node_modules/yaml-language-server/bin/yaml-language-server');
  const child = spawn(process.execPath, [program, '--stdio'], { env: box.env, stdio: ['pipe', 'pipe', 'inherit'] });
  box.defer(() => child.kill());
  // The schema store would have it go to the network.
  const yaml = {
    validate: true,
    completion: true,
    hover: true,
    schemaStore: { enable: false },
    kubernetesCRDStore: { enable: false },
  };
  const received = [];
  let [pending, count] = [Buffer.alloc(0), 0];

  function send(message) {
    const body = JSON.stringify({ jsonrpc: '2.0', ...message });
    child.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  }

  child.stdout.on('data', (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    for (;;) {
      const head = /^Content-Length: (\d+)\r\n\r\n/.exec(pending.toString('latin1', 0, 64));
      const end = head ? head[0].length + Number(head[1]) : Infinity;
      if (pending.length < end) return;
      const message = JSON.parse(pending.toString('utf8', head[0].length, end));
      pending = pending.subarray(end);
      received.push(message);
      if (message.method === 'workspace/configuration') {
        send({ id: message.id, result: message.params.items.map(({ section }) => (section === 'yaml' ? yaml : {})) });
      } else if (message.method && 'id' in message) send({ id: message.id, result: null });
    }
  });

  async function waitFor(matches) {
    await eventually(() => received.some(matches));
    return received.find(matches);
  }

  async function request(method, params) {
    const id = `request-${++count}`;
    send({ id, method, params });
    return (await waitFor((message) => message.id === id)).result;
  }

  await request('initialize', {
    processId: process.pid,
    rootUri: null,
    capabilities: { workspace: { configuration: true } },
  });
  send({ method: 'initialized', params: {} });
  await waitFor(({ method }) => method === 'workspace/configuration');

  /** Opens a document in which `‸` is the cursor. */
  return function openDocument(body: string) {
    const marked = `# yaml-language-server: $schema=${pathToFileURL(schemaFile)}\n${body}`;
    const uri = pathToFileURL(box.path(`document-${++count}.yaml`)).href;
    const before = marked.split('‸')[0].split('\n');
    const place = { textDocument: { uri }, position: { line: before.length - 1, character: before.at(-1).length } };
    send({
      method: 'textDocument/didOpen',
      params: { textDocument: { uri, languageId: 'yaml', version: 1, text: marked.replace('‸', '') } },
    });
    return {
      completions: async () => (await request('textDocument/completion', place)).items.map(({ label }) => label),
      hover: async () => (await request('textDocument/hover', place)).contents.value,
      faults: async () =>
        (await waitFor(({ params }) => params?.uri === uri && params.diagnostics)).params.diagnostics.map(
          ({ message }) => message,
        ),
    };
  };
}
