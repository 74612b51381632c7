// Loaded with `node -r`, this prints the process's peak memory in kilobytes as it ends.
// The kernel's other count, maxRSS, starts at the size of the parent process.
process.on('exit', () => {
  if (!process.getBuiltinModule('node:worker_threads').isMainThread) return;
  const status = process.getBuiltinModule('node:fs').readFileSync('/proc/self/status', 'utf8');
  console.log(/VmHWM:\s*(\d+)/.exec(status)[1]);
});
