import { withHost } from '../../host/with-host';
import { runAsProcess } from '../shell/process-io';

void runAsProcess(withHost('dsc-bridge', async (args, io) => (await import('./main')).main(args, io)));
