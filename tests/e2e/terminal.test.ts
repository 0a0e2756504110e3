import { testWithNodePty } from '../support/optional';
import { copyPackage } from '../support/package';
import { eventually, isRunning, sandboxed, type Sandbox } from '../support/sandbox';
import { Terminal } from '../support/terminal';

const env = { DSC_PWSH_TERMINAL: '1' };

/** A resource whose state is what the program that it names prints. */
function installRunner(box: Sandbox): void {
  box.module(
    'Tools',
    `[DscResource()] class Run {
      [DscProperty(Key)] [string] $Program
      [DscProperty()] [string] $Token
      [DscProperty(NotConfigurable)] [string] $Printed
      [Run] Get() { $this.Printed = & $this.Program $this.Token; return $this }
      [bool] Test() { return $true }
      [void] Set() { }
    }`,
  );
  box.script('bin/probe', `[ -t 0 ] && echo 'drawn on the terminal' > /dev/tty && echo terminal || echo none`);
  box.script(
    'bin/login',
    `echo $$ > "$SANDBOX/pid"; stty -echo; printf 'Known as %s.\\nPassword: ' "$1" > /dev/tty
     read answer < /dev/tty; stty echo; echo "\${#answer} letters"`,
  );
  box.script('bin/mute', 'read answer; echo "got $answer"');
  box.script('bin/busy', `printf 'Working: ' > /dev/tty; sleep 2; echo finished`);
}

const run = (Program: string, more = {}) => ({ name: Program, type: 'Tools/Run', properties: { Program, ...more } });
const getLine = (program: string) => `dsc resource get -r Tools/Run -i 'Program: ${program}'`;

testWithNodePty(
  'with no user, tools get a terminal, its output is traced, and a prompt fails only its instance',
  sandboxed(async (box) => {
    installRunner(box);
    const instances = [run('login', { Token: "[parameters('token')]" }), run('mute'), run('busy'), run('probe')];
    const parameters = { token: { type: 'secureString', defaultValue: "[concat('t0p-', 's3cret')]" } };
    const args = ['-l', 'trace', 'config', 'get', '--continue-on-error', '-f', box.document(instances, { parameters })];
    const { code, json, stderr } = await box.dsc(args, { env });
    expect(code).toBe(2);
    expect(json.messages).toMatchObject([
      { name: 'login', message: expect.stringContaining("the prompt 'Password:', and no user") },
      { name: 'mute', message: expect.stringContaining('waits for input, and no user') },
    ]);
    expect(json.results.map(({ result }) => result.actualState.Printed)).toEqual(['finished', 'terminal']);
    expect(stderr).toContain('drawn on the terminal');
    expect(stderr).not.toContain('t0p-s3cret');
    expect(isRunning(Number(box.read('pid')))).toBe(false);
  }),
);

testWithNodePty(
  'a prompt that waits without reading fails its instance too',
  sandboxed(async (box) => {
    installRunner(box);
    box.script('bin/poll', `printf 'Go on? [y/N] ' > /dev/tty; exec node -e 'process.stdin.resume()'`);
    const result = await box.dsc(['resource', 'get', '-r', 'Tools/Run', '-i', 'Program: poll'], { env });
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining("the prompt 'Go on? [y/N]'") });
  }),
);

testWithNodePty(
  'prompts reach the user, though the document comes on stdin and the result goes to a file',
  sandboxed(async (box) => {
    installRunner(box);
    box.document([run('login', { Token: { secureString: 't0p-s3cret' } }), run('mute')]);
    const terminal = new Terminal(box, 'dsc config get -f - < document.json > result.json', env);
    await terminal.see('Known as <secureValue>.\nPassword: ');
    terminal.type('hunter22\r');
    await terminal.see('A program is waiting for input: ');
    terminal.type('yes\r');
    await terminal.see('<exit 0, restored>');
    const { results } = JSON.parse(box.read('result.json'));
    expect(results.map(({ result }) => result.actualState.Printed)).toEqual(['8 letters', 'got yes']);
    expect(terminal.text).not.toContain('hunter22');
  }),
);

testWithNodePty(
  'Ctrl-C at a prompt ends the run and the tool, and restores the terminal',
  sandboxed(async (box) => {
    installRunner(box);
    const terminal = new Terminal(box, getLine('login'), env);
    await terminal.see('Password: ');
    terminal.type('\x03');
    await terminal.see('<exit 6, restored>');
    await eventually(() => !isRunning(Number(box.read('pid'))));
  }),
);

test(
  'without node-pty, a terminal and the debugger say what to install, and the rest works',
  sandboxed(async (box) => {
    installRunner(box);
    box.program('bin/quiet', `print(process.stdin.isTTY ? 'terminal' : 'none')`);
    const operation = ['get', '-r', 'Tools/Run', '-i', 'Program: quiet'];
    const dsc = copyPackage(box);
    const refusal = { code: 2, stderr: expect.stringMatching(/node-pty.*make, g\+\+.*--allow-scripts=node-pty/) };
    expect((await box.run(dsc, ['resource', ...operation])).json.actualState.Printed).toBe('none');
    expect(await box.run(dsc, ['resource', ...operation], { env })).toMatchObject(refusal);
    expect(await box.run(`${dsc}-bridge`, ['debug', ...operation])).toMatchObject(refusal);
  }),
);
