import { existsSync, statSync } from "node:fs";
import { join } from "node:path";

/**
 * The binding sets the flag only together with DTR and RTS, which it cannot read, and drops any that is left out.
 * Linux raises both when a port is opened, so raising them changes nothing.
 */
const LOW_LATENCY = { lowLatency: true, dtr: true, rts: true, brk: false } as const;

/** Linux gives a clock rate only for a UART of the computer itself. The device's number finds it under any name. */
function isUart(device: string, sys: string): boolean {
  const { rdev } = statSync(device);
  const major = (rdev >>> 8) & 0xfff;
  const minor = (rdev & 0xff) | ((rdev >>> 12) & 0xfff00);
  return existsSync(join(sys, `${major}:${minor}`, "uartclk"));
}

/**
 * Sets Linux's low-latency flag on a port that has just been opened. An FTDI adapter then hands over what it has
 * received every millisecond, and not every 16. A UART is left alone: it has no such timer, and its RTS may be
 * switching the RS-485 transmitter. Never rejects.
 * @param sys where Linux describes each character device
 */
export async function askForLowLatency(
  device: string,
  handle: { set(options: typeof LOW_LATENCY): Promise<void> },
  sys = "/sys/dev/char",
): Promise<void> {
  try {
    if (!isUart(device, sys)) await handle.set(LOW_LATENCY);
  } catch {
    // A port that has no such flag works without it.
  }
}
