import { createContext } from '../../src/base/context';
import { currentMachine } from '../../src/base/context/machine';
import { requirePwsh } from '../../src/powershell/locate/pwsh';

/** The real pwsh that tests run. `npm test` installs one where there is none. */
export const PWSH = requirePwsh(createContext(currentMachine()));
