// A machine's policy cannot be changed by a test, so one pwsh is put under the same rules as it starts.
import { launchDetached } from '../../../src/powershell/session/launcher';
import { createSession } from '../../../src/powershell/session/session';
import { supplyNewProcesses } from '../../../src/powershell/session/supply';
import { IS_WINDOWS } from '../../support/platform';
import { sandboxed } from '../../support/sandbox';

const startWith = (box, change) => {
  const launcher = (context, launch) => launchDetached(context, { ...launch, args: change(launch.args) });
  return createSession(supplyNewProcesses({ launcher })).describe(box.context());
};

test(
  'constrained language is named, with the way out',
  sandboxed(async (box) => {
    const constrain = (args) => {
      const [script, channel] = args.slice(args.indexOf('-File') + 1);
      const command = `$ExecutionContext.SessionState.LanguageMode = 'ConstrainedLanguage'; & '${script}' '${channel}'`;
      return [...args.slice(0, args.indexOf('-File')), '-Command', command];
    };
    await expect(startWith(box, constrain)).rejects.toThrow(/constrained language mode.*Have an administrator allow/);
  }),
);

// Only Windows has one.
if (IS_WINDOWS)
  test.each(['AllSigned', 'Restricted'])(
    'the execution policy %s is named, with the way out',
    sandboxed(async (box, policy) => {
      const start = startWith(box, (args) => args.map((arg) => (arg === 'Bypass' ? policy : arg)));
      await expect(start).rejects.toThrow(new RegExp(`execution policy is ${policy}.*RemoteSigned`));
    }),
  );
