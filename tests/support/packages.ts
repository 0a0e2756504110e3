// Packages, repositories, locks and keys for a sandbox.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { zipSync } from 'fflate';
import { reporting } from './classes';
import { testOnUnix } from './platform';
import type { Sandbox } from './sandbox';

export const testWithRepositories = testOnUnix("PSResourceGet keeps its repositories in the user's true profile");

type Files = Record<string, string>;
export interface Release {
  /** More lines of its manifest. */
  psd1?: string;
  /** The least version of each, or the least and the greatest. */
  requires?: Record<string, string | [string, string]>;
  files?: Files;
  source?: string;
  /** More lines of its `PSData`. */
  data?: string;
}

/** The files of a module, whose resource `Thing` tells its version and those of the modules that it requires. */
export function moduleFiles(
  name: string,
  version: string,
  { psd1 = '', requires = {}, files, source, data = '' }: Release = {},
): Files {
  const [numbers, label = ''] = version.split('-');
  const required = Object.entries(requires).map(([each, bounds]) => {
    const [least, greatest] = [bounds].flat();
    return `@{ ModuleName = '${each}'; ModuleVersion = '${least}'${greatest ? `; MaximumVersion = '${greatest}'` : ''} }`;
  });
  const says = [version, ...Object.keys(requires).map((each) => `$(Get-${each})`)].join(' ');
  return {
    [`${name}.psd1`]: `@{ RootModule = '${name}.psm1'; ModuleVersion = '${numbers}'; Author = 'Sample'; Description = 'A ${name}'
      DscResourcesToExport = @('Thing'); RequiredModules = @(${required.join(', ')})
      PrivateData = @{ PSData = @{ Prerelease = '${label}'; ${data} } }
      ${psd1} }`,
    [`${name}.psm1`]: source ?? `function Get-${name} { '${version}' }\n${reporting('Thing', `"${says}"`)}`,
    ...files,
  };
}

export const zip = (files: Record<string, string | [string, object]>) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(
        Object.entries(files).map(([name, given]) => {
          const [text, options = {}] = [given].flat();
          return [name, [new Uint8Array(Buffer.from(text as string)), options]];
        }),
      ),
    ),
  );

export function pack(name: string, version: string, release: Release = {}): Buffer {
  const dependencies = Object.entries(release.requires ?? {}).map(([id, bounds]) => {
    const [least, greatest] = [bounds].flat();
    return `<dependency id="${id}" version="[${least}, ${greatest ? `${greatest}]` : ')'}" />`;
  });
  const nuspec = `<?xml version="1.0"?><package xmlns="http://schemas.microsoft.com/packaging/2011/08/nuspec.xsd"><metadata>
    <id>${name}</id><version>${version}</version><authors>Sample</authors><description>A ${name}</description>
    <tags>PSModule</tags><dependencies>${dependencies.join('')}</dependencies></metadata></package>`;
  return zip({ [`${name}.nuspec`]: nuspec, '[Content_Types].xml': '<Types/>', ...moduleFiles(name, version, release) });
}

export const publish = (box: Sandbox, name: string, version: string, release: Release = {}, feed = 'feed') =>
  box.write(`${feed}/${name}.${version}.nupkg`, pack(name, version, release));

/** Writes PSResourceGet's list, without the Gallery that a new one has. */
export function register(box: Sandbox, ...repositories: { name: string; url?: string; trusted?: boolean }[]) {
  const lines = repositories.map(({ name, url = 'feed', trusted = true }) => {
    const isServer = url.startsWith('http');
    if (!isServer) fs.mkdirSync(box.path(url), { recursive: true });
    const place = isServer ? `Url="${url}" APIVersion="V3"` : `Url="file://${box.path(url)}" APIVersion="Local"`;
    return `<Repository Name="${name}" ${place} Priority="50" Trusted="${trusted}" />`;
  });
  box.write(
    'home/.local/share/PSResourceGet/PSResourceRepository.xml',
    `<configuration>${lines.join('')}</configuration>`,
  );
}

export const USER_MODULES = 'home/.local/share/powershell/Modules';

export const thing = (module: string, rest = {}) => ({
  name: module,
  type: `${module}/Thing`,
  properties: { Id: 'x' },
  ...rest,
});

const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

/** Writes modules and their lock into a folder, with each hash made as docs/packages.md says. */
export function writeLocked(box: Sandbox, folder: string, ...releases: [string, string, Release?][]) {
  const modules = releases.map(([name, version, release = {}]) => {
    const files = moduleFiles(name, version, release);
    const lines = Object.keys(files)
      .sort()
      .map((file) => `${sha256(files[file])}  ${file}\n`);
    for (const [file, text] of Object.entries(files))
      box.write(`${folder}/dsc_modules/${name}/${version}/${file}`, text);
    const requires = Object.fromEntries(Object.keys(release.requires ?? {}).map((each) => [each, '*']));
    return [name, { version, repository: 'Shelf', hash: `sha256:${sha256(lines.join(''))}`, requires }];
  });
  return box.write(`${folder}/dsc.lock.json`, { lockVersion: 1, modules: Object.fromEntries(modules) });
}

/** A new key, and its line for an allowed-signers file. */
export function makeKey(box: Sandbox, principal: string) {
  const key = box.path('keys', principal);
  fs.mkdirSync(path.dirname(key), { recursive: true });
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-C', '', '-f', key]);
  const open = fs.readFileSync(`${key}.pub`, 'utf8').trim();
  return { key, open, line: `${principal} ${open}` };
}
