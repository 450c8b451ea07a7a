/** Milliseconds on any core, so that waiting for a busy machine is not counted. */
export function cpuTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}
