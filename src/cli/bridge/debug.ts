import type { Context } from '../../base/context';
import { failure } from '../../base/diagnostics';
import type { Io } from '../../base/process/io';
import { openAdapter } from '../../builtin';
import type { Runtime } from '../../library/runtime';
import { guardResource } from '../../policy/guards';
import { NESTED_ADAPTER, SINGLE_ADAPTER } from '../../powershell/adapter';
import type { BreakPoint } from '../../powershell/session/protocol';
import type { ResourceModel } from '../../powershell/modules/model';
import { createSession } from '../../powershell/session/session';
import { supplyNewProcesses } from '../../powershell/session/supply';
import { launchForUser } from '../../powershell/session/terminal';
import { loadNodePty } from '../../powershell/session/terminal/pty';
import { findUserTerminal } from '../../powershell/session/terminal/user';
import type { Catalog } from '../../resources/catalog';
import { overlay } from '../../resources/resource';
import type { ResourceFlags } from '../dsc/resource/instance';
import { getInstance, setInstance, testInstance } from '../dsc/resource/operations';

const OPERATIONS = {
  get: { method: 'Get', run: getInstance },
  test: { method: 'Test', run: testInstance },
  set: { method: 'Set', run: setInstance },
} as const;

export type DebugOperation = keyof typeof OPERATIONS;

/** Where the method that serves an operation begins, among its overloads and those of its bases. */
function findBreakPoint(resource: ResourceModel, operation: DebugOperation): BreakPoint {
  if (resource.implementation === 'composite') {
    throw failure(
      'Nothing to debug',
      `${resource.name} is a composite resource. Debug one of the resources that it declares.`,
    );
  }
  const { method } = OPERATIONS[operation];
  const style = resource.operations[operation];
  const parameters = style === 'instance' ? 0 : style === 'static' ? 1 : 2;
  const found = resource.methods.find((each) =>
    resource.implementation === 'functions'
      ? each.name.toLowerCase() === `${operation}-targetresource`
      : each.name.toLowerCase() === operation &&
        each.static === parameters > 0 &&
        each.parameters.length === parameters,
  );
  if (style === undefined || found?.position === undefined) {
    throw failure('Nothing to debug', `the source of ${resource.name} has no ${method} method that can be called.`);
  }
  return { method, file: found.position.file, line: found.position.line };
}

/** Runs what `dsc resource <operation>` runs, with the resource's own code in a pwsh on the user's terminal. */
export async function debugResource(
  caller: Context,
  { catalog, modules }: Runtime,
  io: Io,
  operation: DebugOperation,
  flags: ResourceFlags,
): Promise<undefined> {
  await loadNodePty();
  const user = findUserTerminal(caller);
  if (!user) throw failure('The debugger needs a terminal', 'run this command in one.', { kind: 'arguments' });
  let ending: string | undefined;
  const launcher = launchForUser(user, (how) => (ending = how));
  const session = createSession(supplyNewProcesses({ launcher, console: true }));

  const find: Catalog['find'] = async (context, query) => {
    const { type, path, requireAdapter } = (await catalog.find(context, query)).entry;
    const isAdapted = requireAdapter === SINGLE_ADAPTER || requireAdapter === NESTED_ADAPTER;
    const name = type.slice(type.indexOf('/') + 1).toLowerCase();
    const resources = isAdapted ? (await modules.read(context, path)).resources : [];
    const resource = resources.find((each) => each.name.toLowerCase() === name);
    if (!resource) throw failure('Nothing to debug', `${type} is not a resource of a PowerShell module.`);
    const breakIn = findBreakPoint(resource, operation);
    const adapter = openAdapter({ type: SINGLE_ADAPTER, session, modules, breakIn });
    return guardResource(await adapter.findAt(context, type, path));
  };

  // Time at the debugger's prompt must not count against a time limit.
  const context = { ...caller, settings: { ...caller.settings, timeoutSeconds: undefined } };
  try {
    await OPERATIONS[operation].run(context, overlay(catalog, { find }), io, flags, () => undefined);
  } catch (error) {
    if (ending === undefined) throw error;
    // This is what `q` and Ctrl-C look like from here.
    throw failure('Stopped', `pwsh ended with ${ending} before the operation was done.`, { kind: 'interrupted' });
  } finally {
    await session.close();
  }
}
