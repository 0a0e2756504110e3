import fs from 'node:fs';
import { dsc, writePolicy } from '../cli/in-process';
import { dscClass } from '../support/classes';
import { sandboxed } from '../support/sandbox';
import { convert, convertText, plantGarden, reference } from './support';

const bed = (name: string) => reference('Garden/Bed', name);

test(
  'nodes, data, parameters and loops give a document for each node, the same each time',
  sandboxed(async (box) => {
    plantGarden(box);
    box.write(
      'Plot.psd1',
      `@{ Season = 'spring'; AllNodes = @(
      @{ NodeName = '*'; Crop = 'bean'; Beds = @{ e = 5; a = 1; d = 4; b = 2; c = 3; f = 6 } }
      @{ NodeName = 'north'; Sunny = $true }; @{ NodeName = 'south'; Sunny = $true; Crop = 'pea'; Beds = @{ z = 1 } }; @{ NodeName = 'shed' }) }`,
    );
    box.write(
      'Plot.ps1',
      `#requires -Modules NotHere
      param([int] $Year = 1)
      Set-StrictMode -Version Latest
      function Log([string] $Text) { $Text }
      $title = Log 'Configuration Plot {'
      Configuration Plot {
        param([string[]] $Crops, [switch] $Covered, [hashtable] $Notes)
        Import-DscResource -ModuleName Garden
        Node $AllNodes.Where{ $_['Sunny'] }.NodeName {
          foreach ($each in $Node.Beds.GetEnumerator()) {
            Bed $each.Key { name = $each.Key; Seeds = "$($each.Value)" }
          }
          Bed Main
          {
            Sign = "$title $NodeName $($ConfigurationData.Season) $($Year + 1) $($null -eq (Get-Variable Compilation -ErrorAction Ignore))"
            Name = 7; Ensure = 'present'; Covered = $Covered; Crops = $Crops; Notes = $Notes; Seeds = [uint64]::MaxValue
            Sown = [datetime] '2030-01-02 03:04'; Gardener = $null
            Rows = @(GRD_Row { Length = 1; Crop = $Node.Crop }; Row { Length = 2 })
          }
        }
        Node shed { }
      }`,
    );
    const parameters = ['Year=2030', 'Crops=a, b', 'covered=true', 'Notes={b: 1, a: true}'].flatMap((each) => [
      '--parameter',
      each,
    ]);
    const into = (out) =>
      convert(box, 'Plot.ps1', '--configuration-data', 'Plot.psd1', ...parameters, '--out', out, '-o', 'json');
    expect((await into('one')).stderr).toMatch(/north: 7 instances, all ready[^]*The node shed has no instances/);
    expect(fs.readdirSync(box.path('one')).sort()).toEqual(['north.dsc.json', 'south.dsc.json']);
    const { resources } = JSON.parse(box.read('one/north.dsc.json'));
    expect(resources.map(({ name }) => name)).toEqual([...'abcdef', 'Main']);
    expect(resources[0]).toEqual({
      name: 'a',
      type: 'Garden/Bed',
      requireVersion: '=1.2.0',
      properties: { Name: 'a', Seeds: 1 },
    });
    expect(Object.entries(resources[6].properties)).toEqual(
      Object.entries({
        ...{
          Sign: 'Configuration Plot { north spring 2031 True',
          Name: '7',
          Ensure: 'Present',
          Covered: true,
          Crops: ['a', 'b'],
        },
        ...{ Notes: { a: 'True', b: '1' }, Seeds: 2 ** 64, Sown: '2030-01-02T03:04:00' },
        Rows: [{ Length: 1, Crop: 'Bean' }, { Length: 2 }],
      }),
    );
    expect(box.read('one/south.dsc.json')).toContain('"Crop": "Pea"');
    await into('two');
    expect(box.read('two/north.dsc.json')).toBe(box.read('one/north.dsc.json'));
  }),
);

test(
  'a script that calls and applies its configuration gives its arguments, and changes nothing',
  sandboxed(async (box) => {
    plantGarden(box);
    box.write('data/Plot.psd1', "@{ AllNodes = @(@{ NodeName = 'north' }) }");
    const script = `Import-Module PSDesiredStateConfiguration
      [DSCLocalConfigurationManager()] configuration Agent { Node north { Settings { RefreshMode = 'Push' } } }
      Configuration Spare { Log a { Message = 'spare' } }
      [Diagnostics.CodeAnalysis.SuppressMessage('a', '')]
      CONFIGURATION Plot {
        param([Parameter(Position = 0)] [Alias('S')] [string] $Sign, [int] $Seeds = 1)
        Import-DscResource -Name GRD_Bed
        Node $AllNodes.NodeName { LocalConfigurationManager { RebootNodeIfNeeded = $true }; Bed a { Name = 'a'; Sign = $Sign; Seeds = $Seeds; Covered = $Node.None } }
      }
      Agent -OutputPath mofs
      Plot -S 'café' -Seeds 2 -OutputPath mofs -ConfigurationData "$(Split-Path $MyInvocation.MyCommand.Path)/data/Plot.psd1" -Verbose
      PSDesiredStateConfiguration\\Start-DscConfiguration -Path mofs -Wait
      Rename-Item mofs/north.mof other.mof`;
    const run = await convertText(box, 'Plot.ps1', Buffer.from(script, 'latin1'), '--parameter', 'Seeds=3');
    expect(run.named.a.properties).toEqual({ Name: 'a', Sign: 'café', Seeds: 3, Covered: false });
    expect([box.exists('mofs'), box.exists('beds')]).toEqual([false, false]);
    for (const said of [
      'Covered was $null',
      'Start-DscConfiguration in line 12 of Plot.ps1 did nothing',
      'The script stopped in line 13',
      'Agent is a meta-configuration',
      'The LocalConfigurationManager block of Plot',
      'Convert it with --configuration Spare',
    ]) {
      expect(run.stderr).toContain(said);
    }
    expect(
      Object.keys(
        (await convertText(box, 'Plot.ps1', script.replace(/Rename.*/, ''), '--configuration', 'spare')).named,
      ),
    ).toEqual(['a']);
  }),
);

test(
  'nested configurations, dot-sourced files, composites and classes',
  sandboxed(async (box) => {
    const strip = `Configuration Strip { param([string[]] $Names)
      Import-DscResource -ModuleName Garden
      foreach ($name in $Names) { . ([scriptblock]::Create("Bed $name { Name = '$name' }")) } }`;
    plantGarden(box, { Strip: strip }, 'modules/Garden/1.2.0');
    plantGarden(box, {}, 'modules/Garden/2.0.0', '2.0.0');
    box.module(
      'Desk',
      `enum Mood { Glad; Sad }\nclass Pin { [DscProperty()] [int] $Size }\n${dscClass('Note', { has: ['[Mood] $Mood', '[Pin[]] $Pins'] })}`,
    );
    box.write(
      'lib/Base.ps1',
      Buffer.from(
        "\ufeffConfiguration Base { param($Id) Import-DscResource -Module Desk; Note n { Id = $Id; Mood = 'sad'; Pins = Pin { Size = '3' } } }",
        'utf16le',
      ),
    );
    box.write('lib/part.ps1', "Bed part { Name = 'part' }");
    const run = await convertText(
      box,
      'Plot.ps1',
      `. $PSScriptRoot/lib/Base.ps1
      class Names { static [string] Of($n) { return "bed$n" } }
      Configuration Pair { param([Parameter(Mandatory)] $N, $InstanceName)
        Import-DscResource -ModuleName @{ ModuleName = 'Garden'; ModuleVersion = '1.5' }
        Bed a { Name = [Names]::Of($N) }
        Bed b { Name = "b$N"; DependsOn = '[Bed]a' } }
      Configuration Plot {
        Import-DscResource -ModuleName Garden -ModuleVersion 1.2.0
        Pair two { N = 2; InstanceName = 'sql'; DependsOn = '[Bed]part' }
        . $PSScriptRoot/lib/part.ps1
        Base late
        {
          Id = 'x'
        }
        Strip row { Names = 'r', 's'; DependsOn = '[Pair]two' }
        ServiceSet set { Name = 'w32time'; State = 'running' }
        Log end { Message = 'end'; DependsOn = '[Strip]row', '[ServiceSet]set' }
      }`,
    );
    expect(run.json.resources.map(({ name, requireVersion, dependsOn }) => [name, requireVersion, dependsOn])).toEqual([
      ['two/a', '=2.0.0', [bed('part')]],
      ['two/b', '=2.0.0', [bed('part'), bed('two/a')]],
      ['part', '=1.2.0', undefined],
      ['late/n', '=1.0.0', undefined],
      ['row/r', '=1.2.0', [bed('two/a'), bed('two/b')]],
      ['row/s', '=1.2.0', [bed('two/a'), bed('two/b')]],
      ['set/w32time', undefined, undefined],
      ['end', undefined, [bed('row/r'), bed('row/s'), reference('PSDscResources/Service', 'set/w32time')]],
    ]);
    expect(run.named['two/a'].properties.Name).toBe('bed2');
    expect(run.named['late/n'].properties).toEqual({ Id: 'x', Mood: 'Sad', Pins: [{ Size: 3 }] });
    expect(run.named['set/w32time'].properties).toEqual({ Name: 'w32time', State: 'Running' });
  }),
);

test(
  'credentials become parameters, and the document runs with them and with its $using: variables',
  sandboxed(async (box) => {
    plantGarden(box);
    const run = await convertText(
      box,
      'Plot.ps1',
      `$helper = Get-Credential -UserName bob -Message m
      $sql = [pscredential]::new('sa', (ConvertTo-SecureString "it's-hidden" -AsPlainText -Force))
      $unused = [pscredential]::new('x', (ConvertTo-SecureString 'only-in-text' -AsPlainText -Force))
      Configuration Plot { param([Parameter(Mandatory)] [pscredential] $Owner)
        Import-DscResource -ModuleName Garden
        Bed a { Name = 'a'; Gardener = $Owner; Sign = "by $($Owner.UserName)" }
        Bed b { Name = 'b'; Gardener = $helper; Sign = $unused.GetNetworkCredential().Password }
        $data = @{ List = 1, "o’k", $null; Day = [datetime] '2030-01-02'; One = , @(1, 2) }
        Script s {
          GetScript = { @{} }
          TestScript = { $false }
          SetScript = {
            $parts = ($using:sql).GetNetworkCredential().Password, $using:data.List[1], $using:data.Day.Year, $using:data.One[0].Count
            Set-Content "$env:SANDBOX/script" ($parts -join '|') -NoNewline
          }
        }
      }`,
      '--secrets-out',
      'secrets.json',
    );
    expect(run.stdout + run.stderr).not.toMatch(/s-hidden|only-in-text|dscbridge\d/);
    expect(Object.entries(run.json.parameters).map(([name, { type }]) => `${name} ${type}`)).toEqual([
      'owner secureObject',
      'helperPassword secureString',
      'xPassword secureString',
      'saPassword secureString',
    ]);
    expect(run.stderr).toContain('Add owner, helperPassword to the parameter file');
    const asked = { owner: { username: 'farm\\ann', password: 'tulip-77' }, helperPassword: 'daisy-88' };
    const given = ['--parameters-file', 'secrets.json', '--parameters', JSON.stringify({ parameters: asked })];
    const set = await dsc(box, ['config', ...given, 'set', '-f', box.write('plot.json', run.stdout)]);
    expect(set).toMatchObject({ code: 0, stderr: '' });
    expect(set.stdout).not.toMatch(/s-hidden|only-in-text|tulip|daisy/);
    expect(['beds/a', 'beds/b', 'script'].map((file) => box.read(file))).toEqual([
      'by farm\\ann|tulip-77',
      'only-in-text|daisy-88',
      "it's-hidden|o’k|2030|2",
    ]);
  }),
);

test(
  "a script for Windows gets Windows' paths on any system, and is told of a variable that is not set",
  sandboxed(async (box) => {
    const paths = [
      "Join-Path 'C:\\web' site",
      "Join-Path -ChildPath 'a\\b' -Path $env:SystemDrive",
      "'\\\\host\\share\\a\\b' | Split-Path",
      "Split-Path -Parent 'c:\\top'",
      "Split-Path 'C:\\a\\b.txt' -Leaf",
      "Split-Path 'D:\\a' -Qualifier",
      'Test-Path (Join-Path $PSScriptRoot a.ps1)',
      '$env:NOT_SET',
    ];
    const later = 'Script s { GetScript = { $env:ON_NODE }; TestScript = { }; SetScript = { } }';
    const script = `Configuration Plot { Log a { Message = "${paths.map((each) => `$(${each})`).join('|')}" }; ${later} }`;
    const run = await convertText(box, 'a.ps1', script);
    expect(run.named.a.properties.Message).toBe('C:\\web\\site|C:\\a\\b|\\\\host\\share\\a|c:\\|b.txt|D:|True|');
    expect(run.stderr).toContain('$env:NOT_SET is not set here, so a.ps1 got nothing');
    expect(run.stderr).not.toContain('ON_NODE');
  }),
);

const inPlot = (...lines: string[]) =>
  ['Configuration Plot {', 'Import-DscResource -ModuleName Garden', ...lines, '}'].join('\n');

/** Each has faults of a kind that ends a script, and each fault is `line: text`. */
const FAULTY: Record<string, [script: string, ...faults: string[]]> = {
  property: [
    inPlot('if ($false) { Bed a {', "Name = 'a'; Sing = 1", 'Yield = 2 } }'),
    "4: Bed has no 'Sing'. Did you mean 'Sign'?",
    "5: Bed has no 'Yield'",
  ],
  resource: [
    inPlot('Bedd a', '{', "Name = 'a'", '}', "echo b { Name = 'b' }"),
    "3: brings 'Bedd'. Did you mean 'Bed'?",
    "7: brings 'echo'",
  ],
  keywordInUnknown: [inPlot('Pond a {', "User = 'x'", '}'), "3: brings 'Pond'"],
  values: [
    inPlot(
      "Bed a { Sign = 'x' }",
      "Bed b { Name = 'b'",
      "Ensure = 'Maybe'",
      'Rows = Row {',
      'Length = -1 } }',
      "Bed c { Name = 'B' }",
      "Bed b { Name = 'd' }",
      "Bed e { Name = 'e'; DependsOn = '[Bed]none' }",
    ),
    "3: 'Name' of Garden/Bed is a key, and must be given",
    "5: 'Ensure' of Garden/Bed must be",
    "7: 'Rows[0].Length' of Garden/Bed must be",
    '8: [Bed]c has the same Name as [Bed]b in line 4',
    '9: [Bed]b is declared by line 4 too',
    '10: depends on [Bed]none',
  ],
  module: [
    'Configuration Plot {\nImport-DscResource -ModuleName Garden -ModuleVersion 9.0\n}',
    '2: Garden 9.0 is not installed. The highest version here is 1.2.0',
  ],
  syntax: [inPlot("Bed a { Name = 'a'", "Name = 'b' }"), "4: Duplicate keys 'Name'"],
  parameter: [
    'Configuration Plot {\nparam([Parameter(Mandatory)] $Size)\n}',
    '2: Give it with --parameter Size=<value>',
  ],
  prompt: [`\n$a = Read-Host 'Which'\n${inPlot()}`, '2: Read-Host cannot be answered'],
  caught: [`${inPlot("Bed a { Name = 'a' }", "throw 'no seeds'")}\ntry { Plot } catch { }`, '4: no seeds'],
  error: [inPlot('Bed a { Name = Get-Content nowhere.txt }'), '3: nowhere.txt'],
  data: [`${inPlot()}\nPlot -ConfigurationData @{ AllNodes = @(@{ Role = 1 }) }`, '4: a hashtable with a NodeName'],
  loop: ['Configuration Plot {\nPlot again { }\n}', '2: deeper than the limit of 64'],
  several: ['Configuration A { }\nConfiguration B { }', 'defines A, B, and calls none'],
  exit: [`${inPlot()}\nexit 3`, 'it ended with exit code 3'],
  cut: [`${inPlot("Bed a { Name = 'a' }", 'exit')}\nPlot`, '1: cut Plot short'],
  none: ['1 + 1', 'defined no Configuration'],
};

test(
  'each fault of a script is told with its line, and nothing is written',
  sandboxed(async (box) => {
    plantGarden(box);
    const files = Object.entries(FAULTY).map(([name, [script]]) => box.write(`${name}.ps1`, script));
    const run = await convert(box, ...files, '--out', 'out');
    expect([run.code, box.exists('out')]).toEqual([2, false]);
    const told = run.stderr.split(/^\S+ +ERROR /m).slice(1);
    const missing = Object.entries(FAULTY).flatMap(([name, [, ...faults]]) =>
      faults.filter((fault) => {
        const [, line, text] = /^(?:(\d+): )?(.*)/.exec(fault);
        return !told.some((each) => each.includes(text) && each.includes(`${name}.ps1${line ? `:${line}:` : ''}`));
      }),
    );
    expect({ missing, told }).toEqual({ missing: [], told });
    expect(told).toHaveLength(Object.values(FAULTY).flatMap(([, ...faults]) => faults).length);
  }),
);

test(
  'a script that calls nothing gets its own $ConfigurationData, or is told that it has none',
  sandboxed(async (box) => {
    const script = 'Configuration Plot { Node $AllNodes.NodeName { Log a { Message = $Node.Say } } }';
    expect((await convertText(box, 'a.ps1', script)).stderr).toContain('give it with --configuration-data');
    const own = `$ConfigurationData = @{ AllNodes = @(@{ NodeName = 'n'; Say = 'own' }) }\n${script}`;
    expect((await convertText(box, 'a.ps1', own)).named.a.properties.Message).toBe('own');
    const data = box.write('data.yaml', 'AllNodes: [{ NodeName: n, Say: given }]');
    expect((await convertText(box, 'a.ps1', own, '--configuration-data', data)).named.a.properties.Message).toBe(
      'given',
    );
  }),
);

test(
  'a parameter that nothing takes is refused, and a script that hangs is ended',
  sandboxed(async (box) => {
    const script = "Configuration Plot { Log a { Message = 'a' } }";
    expect((await convertText(box, 'a.ps1', script, '--parameter', 'Size=1')).stderr).toContain("has 'Size'");
    expect((await convertText(box, 'a.ps1', `Start-Sleep 600\n${script}`, '--timeout', '1')).stderr).toContain(
      'time limit of 1 s',
    );
  }),
);

test.each([
  [{ resource: { allowTypes: ['Garden/*'] } }, 'resource.allowTypes'],
  [{ resource: { allowOperations: ['get'] } }, 'resource.allowOperations'],
  [{ configuration: { allowOperations: { fromFile: ['test'] } } }, 'configuration.allowOperations.fromFile'],
  [{ configuration: { allowPaths: [] } }, 'configuration.allowPaths'],
])(
  'the policy %j keeps a script from running, but not a MOF from being converted',
  sandboxed(async (box, policy, key) => {
    writePolicy(box, policy);
    const run = await convertText(box, 'a.ps1', 'Configuration Plot { }');
    expect([run.code, box.pwshStarts, run.stderr]).toEqual([2, 0, expect.stringContaining(key)]);
    expect(
      (await convertText(box, 'a.mof', 'instance of MSFT_LogResource { ResourceID = "[Log]a"; Message = "a"; };')).code,
    ).toBe(0);
  }),
);
