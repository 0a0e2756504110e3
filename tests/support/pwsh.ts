import { currentMachine } from '../../src/base/ambient';
import { createContext } from '../../src/base/context';
import { requirePwsh } from '../../src/powershell/session/locate';

/** The real pwsh that tests run. `npm test` installs one where there is none. */
export const PWSH = requirePwsh(createContext(currentMachine()));
