// npm run bench. It prints Markdown; docs/performance.md has the method.
import { cpus, loadavg, release, type } from "node:os";
import { dirname } from "node:path";
import { parseArgs } from "node:util";
import { FAMILIES, type Family } from "./masters/master";
import type { Choices, Row } from "./report";
import { listAccept } from "./rows/accept";
import { alarmBurst } from "./rows/alarm-burst";
import { backToBack } from "./rows/back-to-back";
import { busy } from "./rows/busy";
import { busyWire } from "./rows/busy-wire";
import { capacity } from "./rows/capacity";
import { chatter } from "./rows/chatter";
import { deploy } from "./rows/deploy";
import { diagram } from "./rows/diagram";
import { history } from "./rows/history";
import { idle } from "./rows/idle";
import { idleAlarms } from "./rows/idle-alarms";
import { listImport } from "./rows/import";
import { interlock } from "./rows/interlock";
import { journal } from "./rows/journal";
import { kills } from "./rows/kills";
import { memory } from "./rows/memory";
import { noise } from "./rows/noise";
import { overload } from "./rows/overload";
import { pages } from "./rows/pages";
import { scale } from "./rows/scale";
import { silent } from "./rows/silent";
import { slowDisk } from "./rows/slow-disk";
import { soak } from "./rows/soak";
import { search, testRuns, verdicts } from "./rows/station-tests";
import { wireShare } from "./rows/wire-share";
import { compiled, libmodbusVersion, mastersNode, nodeVersion, peerPackage, Unready, versionAt } from "./tools";

const ROWS = new Map<string, Row>([
  ["9600", backToBack(9600, "97%")],
  ["115200", backToBack(115200, "93%")],
  ["ftdi-9600", backToBack(9600, "92%", "FTDI")],
  ["ftdi-115200", backToBack(115200, "75%", "FTDI")],
  ...Object.entries({ idle, overload, silent, interlock, busy, "busy-wire": busyWire, kills, memory, scale }),
  ...Object.entries({
    alarms: idleAlarms,
    burst: alarmBurst,
    deploy,
    chatter,
    disk: slowDisk,
    journal,
    history,
    pages,
  }),
  ...Object.entries({ soak, noise, share: wireShare, capacity, import: listImport, accept: listAccept }),
  ["diagram", diagram],
  ...Object.entries({ tests: testRuns, verdicts, search }),
]);

const USAGE = `Usage: npm run bench -- [ROW ...] [--masters NAME,...] [--length FACTOR]
  ROW        ${[...ROWS.keys()].join(", ")}; all by default
  --masters  ${FAMILIES.join(", ")}; all by default
  --length   multiplies each span of time and each number of trials; 1 by default`;

/** Builds or installs a peer, so that whatever is missing shows before the first figure. @returns its name and version */
const PREPARE: Readonly<Record<Family, () => string>> = {
  ours: () => `Node-RED ${versionAt(dirname(require.resolve("node-red/red.js")))}`,
  "contrib-modbus": () => `node-red-contrib-modbus ${versionAt(peerPackage("node-red-contrib-modbus"))}`,
  "modbus-serial": () => `modbus-serial ${versionAt(peerPackage("modbus-serial"))}`,
  libmodbus: () => compiled("masters/libmodbus.c", "libmodbus") && `libmodbus ${libmodbusVersion()}`,
};

function refuse(why: string): never {
  throw new Unready(`${why}\n${USAGE}`);
}

function readArguments(): Choices & { readonly rows: readonly Row[] } {
  const options = {
    masters: { type: "string", default: FAMILIES.join() },
    length: { type: "string", default: "1" },
  } as const;
  const { values, positionals, tokens } = parseArgs({ options, strict: false, tokens: true });
  for (const token of tokens)
    if (token.kind === "option" && (!(token.name in options) || !token.value))
      refuse(`${token.rawName} is unknown, or lacks its value.`);
  const length = Number(values.length);
  return {
    rows:
      positionals.length === 0
        ? [...ROWS.values()]
        : positionals.map((name) => ROWS.get(name) ?? refuse(`There is no row "${name}".`)),
    families: String(values.masters)
      .split(",")
      .map((name) => FAMILIES.find((family) => family === name) ?? refuse(`There is no master "${name}".`)),
    length: length > 0 && length <= 100 ? length : refuse("The length must be above 0, and at most 100."),
  };
}

async function main(): Promise<void> {
  const { rows, ...choices } = readArguments();
  const versions = choices.families.map((family) => PREPARE[family]());
  console.log(
    `${cpus().length} × ${cpus()[0]?.model}, ${type()} ${release()}, load average ${loadavg()[0]?.toFixed(2)}`,
  );
  console.log([`Node.js ${nodeVersion(mastersNode())}`, ...versions].join(", "));
  for (const row of rows) {
    console.log(`\n## ${row.title}\n`);
    if (row.target) console.log(`Target: ${row.target}.\n`);
    await row.run(choices);
  }
}

// Exiting also ends the masters, and with the pipes the wires.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
main().catch((error: unknown) => {
  console.error(error instanceof Unready ? error.message : error);
  process.exit(1);
});
