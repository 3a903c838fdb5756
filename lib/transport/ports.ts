import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Clock, Timer } from "../base/clock";
import { systemClock } from "../base/system-clock";
import { deadline } from "./deadline";
import type { DeviceNames } from "./device-names";
import { type ListedPort, loadDriver, type SerialDriver } from "./driver";
import { codeOf } from "./faults";

export interface PortInfo {
  readonly path: string;
  /** A name under /dev/serial/by-id, which stays with the adapter when `path` changes. */
  readonly stablePath?: string;
  readonly maker?: string;
  readonly description?: string;
}

/** Where to look; tests bring their own. */
export interface PortSources {
  readonly dev: string;
  /** Linux's description of each terminal. */
  readonly sys: string;
  readonly loadDriver: () => Pick<SerialDriver, "list">;
  readonly clock: Clock;
}

const SYSTEM: PortSources = { dev: "/dev", sys: "/sys/class/tty", loadDriver, clock: systemClock };

/** USB adapters, the UARTs of common boards and expansion cards, Bluetooth, and macOS's ports. */
const SERIAL_NAME =
  /^(tty(S|USB|ACM|AMA|AML|SC|MAX|O|mxc|LP|THS|STM|PS|MFD|AP|XR|XRUSB|WCH|CH\d+USB)\d+|rfcomm\d+|tty\..+)$/;

const LIST_LIMIT_MS = 3000;

const namesIn = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);

/**
 * On Linux the binding runs `udevadm`. Where that is absent or has no database, as in a container, it fails or finds
 * nothing.
 * @returns undefined if it fails, or takes too long
 */
async function askDriver(sources: PortSources): Promise<ListedPort[] | undefined> {
  let timer: Timer | undefined;
  try {
    return await new Promise((resolve, reject) => {
      timer = deadline(sources.clock, LIST_LIMIT_MS, () => resolve(undefined));
      sources.loadDriver().list().then(resolve, reject);
    });
  } catch {
    return undefined;
  } finally {
    timer?.cancel();
  }
}

/** Stable names, by the device that each leads to. */
async function stablePaths(dev: string): Promise<Map<string, string>> {
  const folder = join(dev, "serial", "by-id");
  const paths = new Map<string, string>();
  for (const name of await namesIn(folder)) {
    const device = await realpath(join(folder, name)).catch(() => undefined);
    if (device) paths.set(device, join(folder, name));
  }
  return paths;
}

/** Linux makes up to 32 `ttyS` devices whether or not a UART is behind them, and gives the empty ones type 0. */
async function isEmptySlot(sys: string, path: string): Promise<boolean> {
  if (!/^ttyS\d+$/.test(basename(path))) return false;
  const type = await readFile(join(sys, basename(path), "type"), "utf8").catch(() => "");
  return type.trim() === "0";
}

/** `usb-FTDI_FT232R_USB_UART_A50285BI-if00-port0` is described as `FTDI FT232R USB UART A50285BI`. */
function describe(stablePath: string): string {
  return basename(stablePath)
    .replace(/^usb-|-if\d+(-port\d+)?$/g, "")
    .replaceAll("_", " ");
}

function portInfo(path: string, listed: ListedPort | undefined, stablePath: string | undefined): PortInfo {
  const maker = listed?.manufacturer;
  const description = listed?.friendlyName ?? (stablePath && describe(stablePath));
  return { path, ...(stablePath && { stablePath }), ...(maker && { maker }), ...(description && { description }) };
}

/** Adapters with a stable name come first, since one of them is most likely the one wanted. */
function byLikelihood(a: PortInfo, b: PortInfo): number {
  return Number(!a.stablePath) - Number(!b.stablePath) || a.path.localeCompare(b.path, "en", { numeric: true });
}

/**
 * The serial ports of this computer: those that the binding knows, and those in /dev. Opens none of them, and never
 * rejects.
 */
export async function listPorts(sources: PortSources = SYSTEM): Promise<PortInfo[]> {
  const [listed = [], names, stable] = await Promise.all([
    askDriver(sources),
    namesIn(sources.dev),
    stablePaths(sources.dev),
  ]);
  const inDev = names.filter((name) => SERIAL_NAME.test(name)).map((name) => join(sources.dev, name));
  const known = new Map(listed.map((port) => [port.path, port]));
  const ports: PortInfo[] = [];
  for (const path of new Set([...known.keys(), ...inDev, ...stable.keys()])) {
    if (path && !(await isEmptySlot(sources.sys, path))) ports.push(portInfo(path, known.get(path), stable.get(path)));
  }
  return ports.sort(byLikelihood);
}

const isGone = (error: unknown): boolean => codeOf(error) === "ENOENT";

/** It follows links. What Node-RED may not look at may be a port. */
async function mayBePort(sys: string, path: string): Promise<boolean> {
  const isDevice = await stat(path).then(
    (stats) => stats.isCharacterDevice(),
    (error: unknown) => !isGone(error),
  );
  return isDevice && !(await isEmptySlot(sys, path));
}

/** @returns nothing for a folder that cannot be read */
async function devicesIn(sys: string, folder: string): Promise<DeviceNames["folders"]> {
  const entries = await readdir(folder || ".").catch((error: unknown) => (isGone(error) ? [] : undefined));
  if (!entries) return [];
  const verdicts = await Promise.all(entries.map((name) => mayBePort(sys, folder + name)));
  return [{ folder, names: entries.filter((_, index) => verdicts[index]) }];
}

/**
 * Every name under which a port may be opened in the usual places, whatever its driver, a udev rule or Docker calls
 * it. Opens none of them, names no plain file, and never rejects.
 */
export async function listDeviceNames(sources = SYSTEM, windows = process.platform === "win32"): Promise<DeviceNames> {
  if (windows) {
    const names = (await askDriver(sources))?.map(({ path }) => path.toUpperCase());
    const none = { folder: "/DEV/", names: [] };
    return { windows, folders: names ? [{ folder: "", names }, none] : [none] };
  }
  const folders = ["", "pts/", "serial/by-id/", "serial/by-path/"].map((folder) => `${sources.dev}/${folder}`);
  const found = await Promise.all(["", ...folders].map((folder) => devicesIn(sources.sys, folder)));
  return { windows, folders: found.flat() };
}
