import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import { invoke } from '../commands/invoke';
import { warnOfFailure } from '../discovery/attempts';
import { warnIfDeprecated } from '../discovery/deprecation';
import type { ExtensionManifest } from '../manifests/model';

async function ask(
  context: Context,
  extension: ExtensionManifest,
  name: string,
  vault?: string,
): Promise<string | undefined> {
  if (!extension.secret) return undefined;
  warnIfDeprecated(context, extension);
  const values = { nameArg: name, vaultArg: vault };
  const stdout = await invoke(context, extension, extension.secret, { values, stdin: vault, printsSecret: true });
  const secret = stdout.replace(/\r?\n$/, '');
  if (secret.includes('\n')) throw failure('Invalid secret', 'it has several lines, and a secret must have one.');
  return secret || undefined;
}

/** Asks every secret extension. Exactly one value must come back, though several may give it. */
export async function readSecret(
  context: Context,
  extensions: readonly ExtensionManifest[],
  name: string,
  vault?: string,
): Promise<string> {
  const answers = new Map<string, string>();
  for (const extension of extensions) {
    try {
      const secret = await ask(context, extension, name, vault);
      if (secret !== undefined) answers.set(extension.type, secret);
    } catch (error) {
      warnOfFailure(context, `The extension '${extension.type}' gave no secret '${name}'`, error);
    }
  }
  const [secret, other] = new Set(answers.values());
  if (other !== undefined) {
    const remedy = vault === undefined ? ' Name a vault to choose one.' : '';
    throw failure(
      `Secret '${name}' is ambiguous`,
      `${[...answers.keys()].join(' and ')} give different values.${remedy}`,
    );
  }
  if (secret !== undefined) return secret;
  const asked = extensions.filter((each) => each.secret).map((each) => each.type);
  const place = vault === undefined ? '' : ` in the vault '${vault}'`;
  const detail =
    asked.length > 0 ? `no extension has it${place}. Asked: ${asked.join(', ')}.` : 'no secret extension is installed.';
  throw failure(`Secret '${name}' not found`, detail);
}
