// Gets Pester, which the tests of the PowerShell module need, and prints the path of its manifest.
// DSC_TEST_PESTER names one that is there already.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { programOf, root } from './run.mjs';

const VERSION = '5.7.1';
const CACHE = path.join(root, 'node_modules', '.cache', 'pester');

function run(program, args, options) {
  const { status, error, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8', ...options });
  if (status === 0) return stdout;
  throw new Error(`${path.basename(program)} failed: ${error?.message ?? stdout + stderr}`);
}

function restoreWithDotnet(folder) {
  fs.writeFileSync(
    path.join(folder, 'pester.csproj'),
    `<Project Sdk="Microsoft.NET.Sdk">
      <PropertyGroup>
        <TargetFramework>netstandard2.0</TargetFramework>
        <DisableImplicitFrameworkReferences>true</DisableImplicitFrameworkReferences>
        <NuGetAudit>false</NuGetAudit>
      </PropertyGroup>
      <ItemGroup><PackageDownload Include="Pester" Version="[${VERSION}]" /></ItemGroup>
    </Project>`,
  );
  run('dotnet', ['restore', '--packages', 'packages', '--disable-build-servers'], { cwd: folder });
  return path.join(folder, 'packages', 'pester', VERSION, 'tools');
}

function saveWithPwsh(folder) {
  const { pwsh } = JSON.parse(run(process.execPath, [programOf('dsc-bridge'), 'doctor', '-o', 'json']));
  const command = `Save-PSResource -Name Pester -Version ${VERSION} -Path . -TrustRepository -ErrorAction Stop`;
  run(pwsh.path, ['-NoProfile', '-NonInteractive', '-Command', command], { cwd: folder });
  return path.join(folder, 'Pester', VERSION);
}

/** A runtime without an SDK cannot restore. */
const hasDotnetSdk = () => Boolean(spawnSync('dotnet', ['--list-sdks'], { encoding: 'utf8' }).stdout?.trim());

/** The path of Pester.psd1, which is fetched if it is missing. */
export function findPester() {
  if (process.env.DSC_TEST_PESTER) return process.env.DSC_TEST_PESTER;
  const manifest = path.join(CACHE, VERSION, 'Pester.psd1');
  if (fs.existsSync(manifest)) return manifest;
  fs.mkdirSync(CACHE, { recursive: true });
  // A fetch that is cut short must leave nothing that passes for Pester.
  const staging = fs.mkdtempSync(path.join(CACHE, 'new-'));
  try {
    const fetched = hasDotnetSdk() ? restoreWithDotnet(staging) : saveWithPwsh(staging);
    if (!fs.existsSync(manifest)) fs.renameSync(fetched, path.dirname(manifest));
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
  return manifest;
}

if (process.argv[1] && fs.realpathSync(process.argv[1]) === import.meta.filename) {
  try {
    console.log(findPester());
  } catch (error) {
    console.error(`Could not get Pester ${VERSION}. Set DSC_TEST_PESTER to its Pester.psd1, if you have it.`);
    console.error(error.message);
    process.exitCode = 1;
  }
}
