// Loaded into a measured process, to note its peak memory in KiB.
const fs = require('node:fs');

process.on('exit', () => {
  // On Linux, maxRSS starts from the size of the parent.
  const peak =
    process.platform === 'linux'
      ? /VmHWM:\s*(\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1]
      : process.resourceUsage().maxRSS;
  fs.writeFileSync(process.env.BENCH_PEAK_FILE, String(peak));
});
