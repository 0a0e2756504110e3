// Runs the commands of the manual. docs/contributing.md says how a page marks its blocks.
import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { testOnUnix } from '../support/platform';
import { ROOT, sandboxed } from '../support/sandbox';

const BLOCK = /^(?:<!-- (.+?) -->\n+)?```(\w*)\n([^]*?)^```$/gm;

function readPage(page: string): { script: string; expected: string[] } {
  const [steps, expected]: string[][] = [[], []];
  for (const [, mark = '', language, body] of fs.readFileSync(path.join(ROOT, page), 'utf8').matchAll(BLOCK)) {
    const file = /^file: (.+)/.exec(mark)?.[1];
    if (mark === 'not run') continue;
    if (file) steps.push(`mkdir -p '${path.dirname(file)}'; cat > '${file}' <<'END_OF_FILE'\n${body}END_OF_FILE\n`);
    else if (language === 'sh') steps.push(body);
    else if (language === 'text') expected.push(...body.split('\n').filter((line) => line.trim() !== ''));
  }
  return { script: steps.join(''), expected };
}

const toPattern = (line: string) =>
  new RegExp(
    line
      .trim()
      .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
      .replaceAll('…', '.*')
      .replace(/ +/g, ' +'),
  );

testOnUnix('the commands are for Bash').each([
  'README.md',
  'docs/getting-started.md',
  'docs/writing-a-resource.md',
  'docs/moving-from-powershell-dsc.md',
  'docs/unattended.md',
])(
  'the commands of %s work, and print what it shows',
  sandboxed(async (box, page) => {
    fs.cpSync(path.join(ROOT, 'fixtures'), box.path('clone/fixtures'), { recursive: true });
    box.defer(() => box.bridge(['host', 'stop']));
    const { script, expected } = readPage(page);
    expect(script).toMatch(/^dsc /m);
    const options = { cwd: box.path('clone'), env: { PSModulePath: undefined } };
    const run = await box.run('bash', ['-e', '-o', 'pipefail', '-c', `exec 2>&1\n${script}`], options);
    const printed = stripVTControlCharacters(run.stdout);
    const missing = expected.filter((line) => !toPattern(line).test(printed));
    expect({ code: run.code, missing, printed }).toEqual({ code: 0, missing: [], printed });
  }),
);
