import { testWithNodePty } from '../support/optional';
import { eventually, sandboxed, type Sandbox } from '../support/sandbox';
import { Terminal } from '../support/terminal';

const PROMPT = '[DBG]: PS ';
const [LEFT, BACKSPACE, CTRL_C] = ['\x1b[D', '\x7f', '\x03'];

function installLamp(box: Sandbox): void {
  box.module(
    'Lights',
    `enum Shade { Warm; Cold }
class Device {
  [bool] Test()
  {
    $verdict = $false
    return $verdict
  }
}
[DscResource()] class Lamp : Device {
  [DscProperty(Key)] [string] $Room
  [DscProperty()] [Shade] $Shade
  [DscProperty()] [int] $Watts
  [Lamp] Get([int] $other) { return $this }
  [Lamp] Get() {
    $this.Watts += 1
    return $this
  }
  [void] Set() {
    [IO.File]::WriteAllText("$env:SANDBOX/lit", 'yes')
    while ($true) { Start-Sleep -Milliseconds 50 }
  }
}`,
  );
}

const debug = (box: Sandbox, operation: string, rest = '') =>
  new Terminal(box, `dsc-bridge debug ${operation} -r Lights/Lamp -i '{Room: hall, Shade: cold, Watts: "40"}' ${rest}`);

async function enter(terminal: Terminal, keys: string, answer: string): Promise<void> {
  await terminal.see(PROMPT);
  terminal.type(`${keys}\r`);
  await terminal.see(answer);
}

testWithNodePty(
  "it stops at the method's first line with the input converted; keys and resizing work; the result stays clean",
  sandboxed(async (box) => {
    installLamp(box);
    const terminal = debug(box, 'get', '> result.json');
    await terminal.see('Lights.psm1:14');
    await enter(terminal, '"$($this.Shade.GetType().Name)=$($this.Shade)/$($this.Watts + 2)"', 'Shade=Cold/42');
    await enter(terminal, `111 * 29${BACKSPACE}${LEFT}3`, '3552');
    terminal.resize(77, 21);
    await enter(terminal, "while ((stty size) -ne '21 77') { }; 'si' + 'zed'", 'sized');
    await enter(terminal, 'v', '$this.Watts += 1');
    await enter(terminal, 'c', '<exit 0, restored>');
    expect(JSON.parse(box.read('result.json'))).toEqual({ actualState: { Room: 'hall', Shade: 'Cold', Watts: 41 } });
  }),
);

testWithNodePty(
  'it stops in an inherited method, where Ctrl-C drops only the typed line and q ends the run',
  sandboxed(async (box) => {
    installLamp(box);
    const terminal = debug(box, 'test');
    await terminal.see('Lights.psm1:4');
    await terminal.see(PROMPT);
    terminal.type('half a line');
    await terminal.see('half a line');
    terminal.type(CTRL_C);
    await enter(terminal, '$this.Room * 2', 'hallhall');
    await enter(terminal, 'q', '<exit 6, restored>');
  }),
);

testWithNodePty(
  'a set changes nothing until it is continued, and Ctrl-C ends it',
  sandboxed(async (box) => {
    installLamp(box);
    const terminal = debug(box, 'set');
    await terminal.see(PROMPT);
    expect(box.exists('lit')).toBe(false);
    terminal.type('c\r');
    await eventually(() => box.exists('lit'));
    terminal.type(CTRL_C);
    await terminal.see('<exit 6, restored>');
  }),
);

testWithNodePty(
  'it refuses to run without a terminal, and a resource that is no PowerShell',
  sandboxed(async (box) => {
    const operation = ['debug', 'get', '-r', 'Microsoft/OSInfo'];
    expect(await box.bridge(operation)).toMatchObject({ code: 1, stderr: expect.stringContaining('needs a terminal') });
    const terminal = new Terminal(box, `dsc-bridge ${operation.join(' ')}`);
    await terminal.see('Microsoft/OSInfo is not a resource of a PowerShell module');
    await terminal.see('<exit 2, restored>');
  }),
);
