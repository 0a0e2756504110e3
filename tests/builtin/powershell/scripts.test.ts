import { toObject, toPlain } from '../../../src/base/json';
import { createRuntime } from '../../../src/library/runtime';
import { log, readLog } from '../../support/classes';
import { Sandbox } from '../../support/sandbox';

const box = new Sandbox();
const runtime = createRuntime();
afterAll(async () => {
  await runtime.close();
  await box.remove();
});

const runner =
  (type) =>
  async (operation, input, { level = 'warn', ...options } = {}) => {
    const context = box.context({ level });
    const resource = await runtime.catalog.find(context, { type });
    return toPlain(await resource[operation](context, toObject(input), { pretest: true, whatIf: false, ...options }));
  };

describe('PowerShellScript', () => {
  const run = runner('Microsoft.DSC.Transitional/PowerShellScript');
  const get = async (getScript, more = {}) => (await run('get', { getScript, ...more })).actualState;

  test('gives no output, one value or several', async () => {
    expect([await get('$null = 1'), await get('@{ a = 1 }'), await get('1; "b"')]).toEqual([
      {},
      { output: { a: 1 } },
      { output: [1, 'b'] },
    ]);
  });

  test('takes its input as data', async () => {
    const input = { list: [1], text: "'; throw '" };
    expect(await get('param($in) $in', { input })).toEqual({ output: input });
    expect(await get('param($in) $in.Count', { input: [[1, 2], 3] })).toEqual({ output: 2 });
  });

  test('gets its integers as Int64', async () => {
    const getScript = 'param($in) ($in.a, $in.b[0], $in.c).ForEach({ $_.GetType().Name })';
    expect(await get(getScript, { input: { a: 1, b: [2], c: 1.5 } })).toEqual({ output: ['Int64', 'Int64', 'Double'] });
  });

  test('keeps its output on exit 0, and no variable for the next script', async () => {
    expect(await get('$left = 1; "said"; exit 0; "unsaid"')).toEqual({ output: 'said' });
    expect(await get('"<$left$Request$given>"')).toEqual({ output: '<>' });
  });

  test.each([
    [{ getScript: 'exit 4' }, 'exit code 4'],
    [{ getScript: '1\nif (' }, 'syntax error in its line 2'],
    [{ getScript: 'param($a) 1' }, "the parameter 'a', but the instance has no input"],
    [{ getScript: '1', input: 1 }, 'no parameter to take it'],
    [{ getScript: '1', setScrpt: '1' }, "Did you mean 'setScript'?"],
    [{ input: 1 }, 'at least one of'],
  ])('refuses %j', async (input, message) => {
    await expect(run('get', input)).rejects.toThrow(message);
  });

  test('a test must give one boolean, and passes where there is none', async () => {
    expect((await run('test', { setScript: '1' })).inDesiredState).toBe(true);
    expect((await run('test', { testScript: '$false' })).inDesiredState).toBe(false);
    await expect(run('test', { testScript: '$true; $true' })).rejects.toThrow('a single boolean, but gave 2 values');
  });

  test('what-if runs no setScript', async () => {
    expect((await run('set', { setScript: 'throw' }, { whatIf: true })).changedProperties).toEqual(['setScript']);
  });

  test('verbose is info', async () => {
    await run('get', { getScript: 'Write-Verbose hello' }, { level: 'info' });
    expect(box.traces).toContain('info: PowerShell: hello');
  });
});

describe('Script', () => {
  const run = runner('PSDesiredStateConfiguration/Script');
  const script = (text) => ({
    GetScript: '@{ Result = "<$(Get-Content $using:to.file -ErrorAction Ignore)>" }',
    TestScript: 'Test-Path ${using:to}.file',
    SetScript: `${log('$using:text')}; Set-Content $using:to.file ($using:text + (1 | ForEach-Object -Parallel { $using:mark }))`,
    Variables: { to: { file: box.path('made') }, text, mark: '!' },
  });

  test('previews, sets once, and takes $using: values as data', async () => {
    const text = '$(throw)';
    expect((await run('set', script(text), { whatIf: true })).changedProperties).toEqual(['SetScript']);
    expect(readLog(box)).toEqual([]);
    const { beforeState, afterState } = await run('set', script({ secureString: text }));
    expect([beforeState.Result, afterState.Result]).toEqual(['<>', `<${text}!>`]);
    expect((await run('set', script(text))).changedProperties).toBeNull();
    expect(readLog(box)).toEqual([text]);
  });

  test('a SetScript that ran is a change, though Result shows none', async () => {
    expect((await run('set', { TestScript: '$false', SetScript: '1' })).changedProperties).toEqual(['SetScript']);
  });

  test('a TestScript without a verdict sets nothing', async () => {
    await expect(run('set', { TestScript: '"false"', SetScript: 'throw' })).rejects.toThrow('true or false');
  });
});

describe('Script, as under its own engine', () => {
  const run = runner('PSDesiredStateConfiguration/Script');

  test('can run its other scripts, and is applied although GetScript throws for what is absent', async () => {
    box.traces.length = 0;
    const input = {
      Variables: { path: box.path('marker') },
      GetScript: '@{ Result = "$(Get-Content $using:path) $env:AFTER" }',
      TestScript:
        'if (-not (Test-Path $using:path)) { return $false }; [bool] (& ([scriptblock]::Create($GetScript))).Result',
      SetScript: 'Set-Content $using:path made; $env:AFTER = "set"',
    };
    expect(await run('set', input)).toMatchObject({
      afterState: { Result: 'made set' },
      changedProperties: ['Result'],
    });
    expect(box.traces).toEqual([expect.stringContaining('warn: The state is not known, since GetScript of')]);
    expect(await run('test', input)).toMatchObject({ inDesiredState: true, actualState: { Result: 'made ' } });
  });

  test('is warned of for a silent GetScript and for a TestScript of two minds', async () => {
    box.traces.length = 0;
    await run('test', { GetScript: '', TestScript: '$true; $false', SetScript: '' });
    expect(box.traces).toEqual(['several verdicts', 'returned nothing'].map((text) => expect.stringContaining(text)));
  });
});
