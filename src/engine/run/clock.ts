/** Starts a stopwatch, which reads as an ISO 8601 duration such as `PT0.0123S`. */
export function startStopwatch(): () => string {
  const start = process.hrtime.bigint();
  return () => `PT${(Number(process.hrtime.bigint() - start) / 1e9).toFixed(6)}S`;
}

/** RFC 3339, with the given offset from UTC in minutes. */
export function formatTime(time: Date, offset = -time.getTimezoneOffset()): string {
  const pad = (value: number): string => String(Math.trunc(value)).padStart(2, '0');
  const zone = `${offset < 0 ? '-' : '+'}${pad(Math.abs(offset) / 60)}:${pad(Math.abs(offset) % 60)}`;
  return new Date(time.getTime() + offset * 60_000).toISOString().replace('Z', zone);
}
