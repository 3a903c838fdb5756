import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { inProject } from "../build/project";
import { readNumber } from "../simulate/options";

const DEFAULT = { baud: "9600", httpPort: "1880", dir: ".demo" };

export const USAGE = `Serves Node-RED on 127.0.0.1 with a lift station on the simulator.

Usage: npm start -- [options]

  --port DEVICE     read the demo's three modules on a real adapter instead, such as /dev/ttyUSB0 or COM3.
                    It looks for an S7244 at address 1, an M7116 at 2 and an M1507 at 3, and writes nothing.
  --baud RATE       with --port: ${DEFAULT.baud} by default
  --http-port PORT  where the editor listens, ${DEFAULT.httpPort} by default. 0 takes a free port.
  --dir FOLDER      where the flows are kept, ${DEFAULT.dir} by default. A flow that you changed is never overwritten.
  --help`;

const FLAGS = {
  port: { type: "string" },
  baud: { type: "string" },
  "http-port": { type: "string" },
  dir: { type: "string" },
  help: { type: "boolean", short: "h" },
} as const;

type Flags = ReturnType<typeof parseArgs<{ options: typeof FLAGS }>>["values"];

export interface Adapter {
  readonly port: string;
  readonly baudRate: number;
}

export interface Options {
  /** Left out for the simulator. */
  readonly adapter?: Adapter;
  readonly httpPort: number;
  readonly dir: string;
}

function readFlags(args: string[]): Flags {
  try {
    return parseArgs({ args, options: FLAGS }).values;
  } catch (error) {
    throw new Error(`${(error as Error).message}\nOptions go after two dashes, as in: npm start -- --help`, {
      cause: error,
    });
  }
}

function readAdapter({ port, baud }: Flags): Adapter | undefined {
  if (port === undefined && baud !== undefined)
    throw new Error("--baud means nothing without --port. Add the adapter, or leave it out.");
  if (port === undefined) return undefined;
  if (port.trim() === "") throw new Error("--port is empty. Give a device, such as /dev/ttyUSB0 or COM3.");
  if (/^\d+$/.test(port))
    throw new Error(
      `--port takes a serial device, such as /dev/ttyUSB0 or COM3. For the editor's port, use --http-port ${port}.`,
    );
  return { port: port.trim(), baudRate: readNumber("--baud", baud ?? DEFAULT.baud, 300, 115200) };
}

/**
 * @returns undefined when the user asks for help
 * @throws an error whose message is for the user
 */
export function readOptions(args: string[]): Options | undefined {
  const flags = readFlags(args);
  if (flags.help) return undefined;
  if (flags.dir?.trim() === "") throw new Error("--dir is empty. Give a folder, or leave it out.");
  return {
    adapter: readAdapter(flags),
    httpPort: readNumber("--http-port", flags["http-port"] ?? DEFAULT.httpPort, 0, 65535),
    dir: flags.dir === undefined ? inProject(DEFAULT.dir) : resolve(flags.dir),
  };
}
