// The modules and instances that the benchmark works on.
import fs from 'node:fs';
import path from 'node:path';

const CLASSES = ['Account', 'Folder', 'Package', 'Service', 'Share'];
/** One module in this many holds resources. The others are there to be passed over, as on a real machine. */
const RESOURCE_SHARE = 5;
/** A document's instances are spread over the classes of this many modules. */
const MODULES_IN_USE = 4;

export const countClasses = (modules) => (modules / RESOURCE_SHARE) * CLASSES.length;

const writeClass = (name) => `
<#
.SYNOPSIS
    A ${name} that exists only in the benchmark.
#>
[DscResource()]
class ${name} {
    [DscProperty(Key)] [string] $Name
    [DscProperty()] [Ensure] $Ensure = 'Present'
    [DscProperty()] [int] $Size
    [DscProperty()] [string[]] $Tags
    [DscProperty(NotConfigurable)] [string] $Status

    [${name}] Get() {
        return [${name}] @{ Name = $this.Name; Size = $this.Size; Tags = $this.Tags; Status = "seen $($this.Name)" }
    }

    [bool] Test() { return $this.Size -ge 0 }

    [void] Set() { }

    static [${name}[]] Export() {
        return $(foreach ($n in 1..$env:BENCH_EXPORTS) {
            [${name}] @{ Name = "item$n"; Size = $n; Tags = 'a', 'b'; Status = 'seen' }
        })
    }
}
`;

export function writeModules(folder, count) {
  for (let index = 0; index < count; index++) {
    const hasResources = index < count / RESOURCE_SHARE;
    const name = `${hasResources ? 'Bench' : 'Plain'}${index}`;
    const exports = hasResources
      ? `FunctionsToExport = @()\n  DscResourcesToExport = ${CLASSES.map((each) => `'${each}'`).join(', ')}`
      : `FunctionsToExport = 'Get-${name}'`;
    const source = hasResources
      ? `enum Ensure { Present; Absent }\n${CLASSES.map(writeClass).join('')}`
      : `function Get-${name} { '${name}' }\n`;
    const base = path.join(folder, name, '1.0.0', name);
    fs.mkdirSync(path.dirname(base), { recursive: true });
    fs.writeFileSync(`${base}.psd1`, `@{\n  RootModule = '${name}.psm1'\n  ModuleVersion = '1.0.0'\n  ${exports}\n}\n`);
    fs.writeFileSync(`${base}.psm1`, source);
  }
}

export function findModuleFile(folder, type) {
  const [name] = type.split('/');
  return path.join(folder, name, '1.0.0', `${name}.psm1`);
}

export const makeInstances = (count) =>
  Array.from({ length: count }, (_, index) => ({
    name: `item${index}`,
    type: `Bench${Math.floor(index / CLASSES.length) % MODULES_IN_USE}/${CLASSES[index % CLASSES.length]}`,
    properties: { Name: `item${index}`, Ensure: 'Present', Size: index, Tags: ['a', 'b'] },
  }));
