import { runAsProcess } from '../frame/process-io';
import { withHost } from '../host/with-host';

void runAsProcess(withHost('dsc-bridge', async (args, io) => (await import('./main')).main(args, io)));
