import { stripVTControlCharacters } from 'node:util';
import type { Context } from '../../../base/context';
import type { Launcher } from '../launcher';
import { Screen, SILENCE_MS } from './prompt';
import { openPty } from './pty';
import {
  attachUser,
  DEFAULT_SIZE,
  findUserTerminal,
  measureTerminal,
  type Attachment,
  type UserTerminal,
} from './user';

const LOOK_EVERY_MS = 100;
// By then a read with a short time limit is over, the prompt's text has arrived, and our progress bar is at rest.
const SIGHTINGS_NEEDED = 4;
const CLEAR_LINE = '\r\x1b[K';
// .NET switches the cursor keys and the keypad to their other mode, and a killed pwsh may leave the cursor hidden.
const RESET_MODES = '\x1b[?1l\x1b>\x1b[?25h\x1b[0m';

function explainPrompt({ secrets }: Context, screen: Screen): string {
  const question = screen.quote(secrets);
  const what = question === undefined ? 'waits for input' : `shows the prompt '${question}'`;
  return `a program ${what}, and no user is at a terminal to answer. Give it what it needs in another way.`;
}

/**
 * Starts pwsh on a terminal of its own, for DSC_PWSH_TERMINAL. What appears there is traced until a program asks for
 * input. The user then has the terminal for the rest of that call, and nothing that they type is traced.
 */
export const launchInTerminal: Launcher = async (context, launch) => {
  const user = findUserTerminal(context);
  let screen = new Screen();
  let attachment: Attachment | undefined;
  const onOutput = (text: string): void => {
    if (attachment) {
      attachment.show(text);
      return;
    }
    screen.add(text, performance.now());
    launch.onOutput(text.replaceAll('\r', ''), 'stdout');
  };
  const pty = await openPty(context, { ...launch, onOutput }, user ? measureTerminal(user) : DEFAULT_SIZE);

  return {
    ...pty,
    watchCall(caller, fail) {
      screen = new Screen();
      const silence = user ? SILENCE_MS.toAsk : SILENCE_MS.toFail;
      let sightings = 0;
      const timer = setInterval(() => {
        sightings = pty.isAwaitingInput() || screen.showsQuestion(performance.now(), silence) ? sightings + 1 : 0;
        if (sightings < SIGHTINGS_NEEDED) return;
        clearInterval(timer);
        if (!user) {
          fail(explainPrompt(caller, screen));
          return;
        }
        attachment = attachUser(caller, user, pty, 'us');
        const shown = stripVTControlCharacters(screen.text);
        attachment.show(CLEAR_LINE + (shown.trim() === '' ? 'A program is waiting for input: ' : shown));
      }, LOOK_EVERY_MS);
      return () => {
        clearInterval(timer);
        attachment?.detach();
        attachment = undefined;
      };
    },
  };
};

/**
 * Starts pwsh for the debugger, on a terminal that is the user's during each call, Ctrl-C included. `onQuit` hears
 * how pwsh ended, if it does so during a call.
 */
export const launchForUser =
  (user: UserTerminal, onQuit: (how: string) => void): Launcher =>
  async (context, launch) => {
    let attachment: Attachment | undefined;
    const onOutput = (text: string): void => (attachment ? attachment.show(text) : launch.onOutput(text, 'stdout'));
    const pty = await openPty(context, { ...launch, onOutput }, measureTerminal(user));
    void pty.ended.then((how) => attachment && onQuit(how));
    return {
      ...pty,
      watchCall(caller) {
        attachment = attachUser(caller, user, pty, 'pty');
        return () => {
          attachment?.show(RESET_MODES);
          attachment?.detach();
          attachment = undefined;
        };
      },
    };
  };
