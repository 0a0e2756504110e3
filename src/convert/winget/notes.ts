// Where the document as a whole does not do what WinGet does with the file.
import type { Obstacle } from '../model';
import type { Draft } from './instance';
import { describeUnit, type Unit } from './model';

const PLAIN_WORD = /^[\w.-]+$/;

function writeRange({ versions: { version, minVersion = '', maxVersion = '' } }: Unit): string {
  if (version !== undefined) return ` --version ${version}`;
  const range = `${minVersion},${maxVersion.replaceAll('*', '999999999')}`;
  return range === ',' ? '' : ` --version '${minVersion ? '[' : '('}${range}${maxVersion ? ']' : ')'}'`;
}

function writeInstall(unit: Unit, module: string, allowsPrerelease: boolean): string {
  const { repository } = unit;
  // Any other text may be an address with a password, or code to the shell that it is pasted into.
  const from = repository && ` --repository ${PLAIN_WORD.test(repository) ? repository : '<its repository>'}`;
  return `dsc module install ${module}${writeRange(unit)}${allowsPrerelease ? ' --prerelease' : ''}${from ?? ''}`;
}

/** `allowPrerelease` and `repository` tell only how to install, so they end up here. */
function noteModules(drafts: readonly Draft[]): string[] {
  const installs = new Map<string, { unit: Unit; module: string; allowsPrerelease: boolean }>();
  const notes: string[] = [];
  for (const { unit, type } of drafts) {
    const module = type.slice(0, type.indexOf('/'));
    if (unit.module.toLowerCase() === 'psdesiredstateconfiguration') {
      if (unit.allowsPrerelease || unit.repository !== undefined) {
        notes.push(
          `'allowPrerelease' and 'repository' were left out for ${describeUnit(unit)}, which is part of Windows.`,
        );
      }
      continue;
    }
    const key = writeInstall(unit, module, false).toLowerCase();
    const known = installs.get(key) ?? { unit, module, allowsPrerelease: false };
    installs.set(key, { ...known, allowsPrerelease: known.allowsPrerelease || unit.allowsPrerelease });
  }
  if (installs.size === 0) return notes;
  const commands = [...installs.values()].map((each) => writeInstall(each.unit, each.module, each.allowsPrerelease));
  const hasDirectives = drafts.some(({ unit }) => unit.allowsPrerelease || unit.repository !== undefined);
  const left = hasDirectives ? ", so 'allowPrerelease' and 'repository' have no counterpart" : '';
  return [`WinGet installs missing modules and DSC does not${left}. Run first: ${commands.join('; ')}.`, ...notes];
}

function noteContexts(units: readonly Unit[]): string[] {
  const count = (context: string): number => units.filter((unit) => unit.securityContext === context).length;
  const [elevated, restricted] = [count('elevated'), count('restricted')];
  const notes: string[] = [];
  if (elevated > 0) {
    const others = elevated < units.length ? ' The instances that do not ask for that then run elevated too.' : '';
    notes.push(
      "WinGet elevates a unit whose securityContext is 'elevated', but DSC only checks it: run the document as " +
        `root or administrator.${others}`,
    );
  } else if (restricted > 0) {
    notes.push("A securityContext is 'restricted', so DSC refuses to run the document as root or administrator.");
  }
  return notes;
}

export const MIXED_CONTEXTS: Obstacle = {
  reason: "It asks for the 'restricted' security context and another instance for 'elevated', and a run has only one.",
  advice: 'Move it to a document of its own, and run that without root or administrator rights.',
};

export const noteLeftOut = (unit: Unit): string =>
  `${describeUnit(unit)} under 'parameters' was left out. WinGet only gets its state, passes that to nothing, and ` +
  'stops if the get fails. In a document it would be set.';

export function noteDifferences(drafts: readonly Draft[], hasParameters: boolean): string[] {
  const units = drafts.map(({ unit }) => unit);
  const notes = [...noteModules(drafts), ...noteContexts(units)];
  if (units.some(({ phase }) => phase === 'assertions')) {
    notes.push(
      'The assertions are only ever tested, and one that fails stops all else, as in WinGet. Unlike there, it also ' +
        "stops a get or a test. Microsoft's engine has no what-if for a document with assertions.",
    );
  }
  if (units.filter(({ phase }) => phase === 'resources').length > 1) {
    notes.push(
      'After a failure WinGet goes on with what does not depend on it. DSC stops, unless --continue-on-error is given.',
    );
  }
  if (hasParameters) {
    notes.push(
      "Microsoft's own PowerShell adapter does not unwrap a secure string, and would pass a wrong value for one. " +
        "Run the document with dsc-bridge's engine or adapter.",
    );
  }
  return notes;
}
