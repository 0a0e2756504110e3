import { stringifyJson } from '../../src/base/json/writer';
import { bridge } from '../cli/in-process';
import type { Sandbox } from '../support/sandbox';

/** An instance of a MOF, as the compiler writes it. `body` is its own properties. */
export const mofInstance = (id: string, body = '', module = 'Garden', version = '1.2.0') =>
  `instance of X_Class\n{\n ResourceID = ${stringifyJson(id)};\n ModuleName = "${module}";\n ModuleVersion = "${version}";\n ${body}\n};\n`;

export const mofCredential = (alias: string, user: string, password: string) =>
  `instance of MSFT_Credential as $${alias}\n{\n UserName = ${stringifyJson(user)};\n Password = ${stringifyJson(password)};\n};\n`;

export const convert = (box: Sandbox, ...args: string[]) => bridge(box, ['convert', ...args]);

/** Converts one file, and gives the run with the document's instances by their names. */
export async function convertText(box: Sandbox, file: string, content: string | Buffer, ...flags: string[]) {
  box.write(file, content);
  const run = await convert(box, file, '--stdout', '-o', 'json', ...flags);
  const items = run.code === 0 ? run.json.resources : [];
  return Object.assign(run, { named: Object.fromEntries(items.map((item) => [item.name, item])) });
}

export const reference = (type: string, name: string) => `[resourceId('${type}', '${name}')]`;

const BED_SCHEMA = `
[FriendlyName("Row")] class GRD_Row { [Write] Uint16 Length; [Write, ValueMap{"Bean","Pea"}] String Crop; };
[FriendlyName("Bed")] class GRD_Bed : OMI_BaseResource {
  [Key] String Name; [Write] String Sign; [Write] String Crops[]; [Write] Uint64 Seeds; [Write] Boolean Covered;
  [Write] DateTime Sown; [Write, ValueMap{"Present","Absent"}] String Ensure; [Read] String Yield;
  [Write, EmbeddedInstance("GRD_Row")] String Rows[];
  [Write, EmbeddedInstance("MSFT_KeyValuePair")] String Notes[];
  [Write, EmbeddedInstance("MSFT_Credential")] String Gardener;
};`;

const PARAMETERS = 'param($Name, $Sign, $Crops, $Seeds, $Covered, $Sown, $Ensure, $Rows, $Notes, $Gardener)';
const BED_SCRIPT = `
function Get-TargetResource { param($Name) @{ Name = $Name } }
function Test-TargetResource { ${PARAMETERS} Test-Path -LiteralPath "$env:SANDBOX/beds/$Name" }
function Set-TargetResource {
  ${PARAMETERS}
  $null = New-Item -Force "$env:SANDBOX/beds/$Name" -Value "$Sign|$($Gardener ? $Gardener.GetNetworkCredential().Password : '')"
  [IO.File]::AppendAllText("$env:SANDBOX/order", "$Name ")
}`;

/** The module Garden, with the resource Bed and these composite resources. */
export function plantGarden(
  box: Sandbox,
  composites: Record<string, string> = {},
  folder = 'modules/Garden',
  version = '1.2.0',
) {
  box.write(`${folder}/Garden.psd1`, `@{ ModuleVersion = '${version}' }`);
  box.write(`${folder}/DSCResources/GRD_Bed/GRD_Bed.schema.mof`, BED_SCHEMA);
  box.write(`${folder}/DSCResources/GRD_Bed/GRD_Bed.psm1`, BED_SCRIPT);
  for (const [name, source] of Object.entries(composites))
    box.write(`${folder}/DSCResources/${name}/${name}.schema.psm1`, source);
  return box.path(folder);
}
