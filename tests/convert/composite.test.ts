import path from 'node:path';
import { bridge, dsc, writePolicy } from '../cli/in-process';
import { sandboxed } from '../support/sandbox';
import { plantGarden } from './support';

const STRIP = `[IO.File]::AppendAllText("$env:SANDBOX/loaded", '.')
<#
  .SYNOPSIS
    Beds in a row.
  .PARAMETER Count
    How many.
#>
Configuration Strip
{
  [CmdletBinding()]
  param(
    [Parameter(Mandatory)] [string] $Prefix,
    [ValidateRange(0, 9)] [int] $Count = 2,
    [ValidateSet('Present', 'Absent')] [string] $Ensure,
    [System.Management.Automation.Credential()] $Gardener
  )
  Import-DscResource -ModuleName Garden
  if ($Prefix -eq 'bad') { throw 'no such strip' }
  for ($n = $Count; $n -gt 0; $n--) {
    Bed "b$n" { Name = "$Prefix$n"; Sign = '[x]'; Gardener = $Gardener; DependsOn = $n -gt 1 ? "[Bed]b$($n - 1)" : $null }
  }
}`;
const PLOT = "configuration Plot { Import-DscResource -ModuleName Garden\n Strip inner { Prefix = 'p'; Count = 1 } }";

const strip = (name: string, properties, rest = {}) => ({ name, type: 'Garden/Strip', properties, ...rest });

test(
  'composites are listed, described, validated and checked without running',
  sandboxed(async (box) => {
    const module = plantGarden(box, { Strip: STRIP, Plot: PLOT });
    box.write('modules/Garden/Garden.psd1', "@{ ModuleVersion = '1.2.0'; DscResourcesToExport = 'Strip' }");
    const { lines } = await dsc(box, ['resource', 'list', '--adapter', 'Microsoft.DSC/PowerShell']);
    expect(lines.map(({ type }) => type).sort()).toEqual(['Garden/Bed', 'Garden/Plot', 'Garden/Strip']);
    expect(lines.find(({ type }) => type === 'Garden/Strip')).toMatchObject({
      ...{ implementedAs: 'Composite', capabilities: ['get', 'set', 'test'], description: 'Beds in a row.' },
      properties: ['Prefix', 'Count', 'Ensure', 'Gardener'],
    });
    expect((await dsc(box, ['resource', 'schema', '-r', 'Garden/Strip'])).json).toMatchObject({
      required: ['Prefix'],
      properties: {
        Count: { description: 'How many.', maximum: 9, default: 2 },
        Ensure: { enum: ['Present', 'Absent'] },
      },
    });
    expect(
      (await dsc(box, ['config', 'validate', '-f', box.document([strip('a', { Prefix: 'bad' })])])).json.valid,
    ).toBe(true);
    expect((await dsc(box, ['config', 'validate', '-f', box.document([strip('a', { Cont: 1 })])])).stderr).toContain(
      "Did you mean 'Count'?",
    );
    expect((await bridge(box, ['check', module, '--disable', 'missing-help'])).stdout).toBe('No problems found.\n');

    plantGarden(box, { Empty: 'function Empty { }', Torn: 'Configuration Torn { param($A $B) }' });
    expect((await bridge(box, ['check', module])).stdout).toMatch(
      /Torn\.schema\.psm1:1:30: error[^]*Empty\.schema\.psm1:1:1: error: .*no configuration Empty/,
    );
    expect(box.exists('loaded')).toBe(false);
  }),
);

test(
  'a composite gets a manifest, through which it runs from outside the module path',
  sandboxed(async (box) => {
    const module = plantGarden(box, { Strip: STRIP }, 'elsewhere/Garden');
    const check = () => bridge(box, ['manifest', module, '--check']);
    const before = await check();
    expect([before.code === 0, before.stdout + before.stderr]).toEqual([false, expect.stringContaining('Strip')]);
    await bridge(box, ['manifest', module]);
    expect([(await check()).code, box.exists('loaded')]).toEqual([0, false]);

    const env = { PATH: [module, box.env.PATH].join(path.delimiter) };
    const run = await box.dsc(['config', 'set', '-f', box.document([strip('row', { Prefix: 'r' })])], { env });
    expect([run.code, run.stderr, box.read('order')]).toEqual([0, '', 'r1 r2 ']);
  }),
);

test(
  'an instance runs as a group of what it expands to',
  sandboxed(async (box) => {
    plantGarden(box, { Strip: STRIP, Plot: PLOT });
    writePolicy(box, { configuration: { requireVersionPins: true } });
    const pin = { requireVersion: '=1.2.0' };
    const file = box.document([
      { name: 'plot', type: 'Garden/Plot', dependsOn: ['row'], ...pin },
      strip('row', { Prefix: "[concat('r', '')]", Gardener: { username: 'ann', password: 'tulip-77' } }, pin),
      strip('none', { Prefix: 'n', Count: 0 }, pin),
    ]);
    const plan = await dsc(box, ['config', 'set', '-f', file, '--what-if', '-o', 'summary']);
    expect(plan.stdout).toMatch(
      /^~ row \(Garden\/Strip\)\n +~ b1 \(Garden\/Bed\): to change[^]*~ inner\/b1 [^]*Plan: 3 to change/,
    );
    expect(box.exists('beds')).toBe(false);

    const set = await dsc(box, ['-l', 'trace', 'config', 'set', '-f', file]);
    expect([box.read('order'), box.read('beds/r2')]).toEqual(['r1 r2 p1 ', '[x]|tulip-77']);
    expect(set.json.results[0].result.afterState.map(({ name }) => name)).toEqual(['b1', 'b2']);
    const tested = await dsc(box, ['config', 'test', '-f', file, '--fail-on-drift']);
    expect(tested.code).toBe(0);
    expect(set.stdout + set.stderr + tested.stdout).not.toContain('tulip');
  }),
);

test(
  'a composite that fails, or holds a type that policy refuses, stops the run before any change',
  sandboxed(async (box) => {
    plantGarden(box, { Strip: STRIP });
    const failed = await dsc(box, [
      'config',
      'set',
      '-f',
      box.document([strip('a', { Prefix: 'bad' }), strip('b', { Prefix: 'b' })]),
    ]);
    expect(failed.stderr).toMatch(/Instance 'a' \(Garden\/Strip\): .*no such strip\n.*Strip\.schema\.psm1:18:/);

    writePolicy(box, { resource: { allowTypes: ['Garden/Strip', 'Microsoft.*'] } });
    expect((await dsc(box, ['config', 'set', '-f', box.document([strip('b', { Prefix: 'b' })])])).stderr).toContain(
      'Garden/Bed is not allowed',
    );
    expect((await dsc(box, ['resource', 'set', '-r', 'Garden/Strip', '-i', 'Prefix: b'])).stderr).toContain(
      'Garden/Bed is not allowed',
    );
    expect(box.exists('beds')).toBe(false);
  }),
);

test(
  "under the nested adapter, ours or another engine's, it is an item with items",
  sandboxed(async (box) => {
    plantGarden(box, { Strip: STRIP }, 'elsewhere/Garden');
    const properties = { psmodulepath: box.path('elsewhere'), resources: [strip('row', { Prefix: 'r' })] };
    const file = box.document([{ name: 'all', type: 'Microsoft.DSC/PowerShell', properties }]);
    const drift = await dsc(box, ['config', 'test', '-f', file, '--fail-on-drift', '-o', 'summary']);
    expect([drift.code, drift.stdout]).toEqual([
      8,
      expect.stringMatching(/~ row \(Garden\/Strip\)\n +~ b1 \(Garden\/Bed\): drifted/),
    ]);

    const [state] = (await bridge(box, ['set', '--input', JSON.stringify(properties)])).lines;
    expect(state.result[0].properties.result.map(({ name }) => name)).toEqual(['b1', 'b2']);
    const direct = box.document([strip('row', { Prefix: 'r', Count: 3, psmodulepath: box.path('elsewhere') })]);
    await dsc(box, ['config', 'set', '-f', direct]);
    expect(box.read('order')).toBe('r1 r2 r3 ');
  }),
);

test(
  'the host runs a composite as it is now',
  sandboxed(async (box) => {
    plantGarden(box, { Strip: STRIP });
    box.defer(() => box.bridge(['host', 'stop']));
    await box.bridge(['host', 'start']);
    const file = box.document([strip('row', { Prefix: 'r', Count: 1 })]);
    await box.dsc(['config', 'set', '-f', file]);
    plantGarden(box, { Strip: STRIP.replace('"$Prefix$n"', '"new$n"') });
    await box.dsc(['config', 'set', '-f', file]);
    expect(box.read('order')).toBe('r1 new1 ');
  }),
);

test(
  'the members of composites run in parallel, and keep their own order',
  sandboxed(async (box) => {
    plantGarden(box, { Strip: STRIP });
    // The first bed of each strip goes on only once that of another has begun.
    const meeting = `$null = New-Item -Force "$env:SANDBOX/here/$Name"
      while (@(Get-ChildItem "$env:SANDBOX/here").Count -lt 2) { Start-Sleep -Milliseconds 20 }
      if ($Name -like '*2' -and -not (Test-Path "$env:SANDBOX/beds/$($Name[0])1")) { throw 'too early' }`;
    const script = 'modules/Garden/DSCResources/GRD_Bed/GRD_Bed.psm1';
    const source = box.read(script).replace(/^.*AppendAllText.*$/m, '');
    box.write(
      script,
      source.replace('$null = New-Item', (text) => `${meeting}\n${text}`),
    );
    const file = box.document([
      strip('first', { Prefix: 'a' }),
      strip('second', { Prefix: 'b' }),
      { name: 'word', type: 'Microsoft.DSC.Debug/Echo', properties: { output: 'c' } },
      strip('late', { Prefix: "[reference('word').output]" }),
    ]);
    const run = await box.dsc(['config', 'set', '-f', file, '--parallel', '4']);
    expect([run.code, run.stderr]).toEqual([0, '']);
    expect(run.json.results.map(({ name }) => name)).toEqual(['first', 'second', 'word', 'late']);
    expect(['a2', 'b2', 'c2'].map((name) => box.exists(`beds/${name}`))).toEqual([true, true, true]);
  }),
);
