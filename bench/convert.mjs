// Converting a MOF, and validating the document that it gives.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { programOf } from '../scripts/run.mjs';
import { makeInstances } from './samples.mjs';

/** As the compiler writes it: in UTF-16, with each tenth instance depending on the one before. */
function writeMof(space, count) {
  const all = makeInstances(count);
  const idOf = ({ name, type }) => `"[${type.split('/')[1]}]${name}"`;
  const instances = all.map(({ type, properties: { Name, Size } }, index) => {
    const [module, resource] = type.split('/');
    return `instance of ${resource} as $${resource}${index}ref
{
ResourceID = ${idOf(all[index])};
 Name = "${Name}";
 Ensure = "Present";
 Size = ${Size};
 Tags = {
    "a",
    "b"
};
 SourceInfo = "C:\\\\configs\\\\Bench.ps1::9::9::${resource}";
 ModuleName = "${module}";
 ModuleVersion = "1.0.0";
${index % 10 === 9 ? ` DependsOn = {${idOf(all[index - 1])}};` : ''}
 ConfigurationName = "Bench";
};
`;
  });
  return space.write(
    `node-${count}.mof`,
    Buffer.from(`\ufeff${instances.join('')}`.replaceAll('\n', '\r\n'), 'utf16le'),
  );
}

const documentOf = (space, count, format) => space.path(`node-${count}.dsc.${format}`);

export const convert = (space, count, format = 'yaml') => ({
  commands: [
    space.command(process.execPath, [
      programOf('dsc-bridge'),
      'convert',
      writeMof(space, count),
      '--force',
      '-o',
      format,
    ]),
  ],
  check: () =>
    assert.equal(fs.readFileSync(documentOf(space, count, format), 'utf8').match(/requireVersion/g).length, count),
});

/** It reads what `convert` has written. */
export const validate = (space, count, format) => ({
  commands: [space.dsc(['config', 'validate', '--file', documentOf(space, count, format)])],
  check: ([output]) => assert.equal(JSON.parse(output).valid, true),
});
