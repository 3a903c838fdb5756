// The masters that run in Node-RED. node-red-contrib-modbus's own fork of modbus-serial is in no registry, so it runs
// on modbus-serial itself.
import { silenceMs, type Line } from "../../lib/base/line";
import { inProject } from "../../scripts/build/project";
import { peerPackage } from "../tools";
import { FIRST_RELAY_COIL, POLL } from "../wire/reading";
import type { Palette } from "./master";

/** Every setting is left at its default. */
export const OURS: Palette = {
  family: "ours",
  name: "this package",
  // Another checkout, such as that of a release, can be measured in this one's place.
  folder: () => process.env.RS485_BENCH_PACKAGE ?? inProject(),
  messagesInLoop: 1,
  bus: (id, { port, line }) => ({ id, type: "rs485-bus", port, baudRate: line.baudRate }),
  reader: (id, bus, address, to) => ({ id, type: "s7244-io", bus, address, pollMs: 0, wires: [[to], []] }),
  poller: (id, bus, address, pollMs, to) => [
    { id, type: "s7244-io", name: id, bus, address, pollMs, emit: "poll", wires: [[to], []] },
  ],
  writer: (id, bus, address, relay) => ({
    id,
    type: "s7244-io",
    bus,
    address,
    action: "write",
    channel: `DO${relay + 1}`,
    wires: [[], []],
  }),
  inputsIn: (payload) => Object.values(payload as object).slice(0, 4),
};

/** What its editor fills in for a new serial client. */
const CLIENT_DEFAULTS = {
  type: "modbus-client",
  clienttype: "serial",
  serialType: "RTU-BUFFERD",
  serialDatabits: 8,
  serialStopbits: 1,
  serialParity: "none",
  serialConnectionDelay: 100,
  unit_id: 1,
  bufferCommands: true,
  commandDelay: 1,
  clientTimeout: 1000,
  reconnectOnTimeout: true,
  reconnectTimeout: 2000,
  parallelUnitIdsAllowed: true,
};

const READ = { dataType: "Coil", adr: POLL.firstCoil, quantity: POLL.coils };

function contribModbus(variant: string, settings: (line: Line) => object): Palette {
  return {
    family: "contrib-modbus",
    name: `node-red-contrib-modbus, ${variant}`,
    folder: () => peerPackage("node-red-contrib-modbus"),
    messagesInLoop: 2,
    bus: (id, { port, line }) => ({
      id,
      ...CLIENT_DEFAULTS,
      serialPort: port,
      serialBaudrate: line.baudRate,
      ...settings(line),
    }),
    reader: (id, server, unitid, to) => ({ id, type: "modbus-getter", server, unitid, ...READ, wires: [[to], []] }),
    poller: (id, server, unitid, rate, to) => [
      { id, type: "modbus-read", server, unitid, ...READ, rate, rateUnit: "ms", wires: [[to], []] },
    ],
    writer: (id, server, unitid, relay) => ({
      id,
      type: "modbus-write",
      server,
      unitid,
      dataType: "Coil",
      adr: FIRST_RELAY_COIL + relay,
      quantity: 1,
      wires: [[], []],
    }),
    inputsIn: (payload) => (payload as unknown[]).slice(0, 4),
  };
}

/** It waits another millisecond of its own, so this is the least delay whose two timers cover the silence. */
export const fairDelayMs = (line: Line): number => Math.ceil(silenceMs(line)) - 1;

/** One request at a time, a short timeout, and no pause when it reopens the port, which it does after each timeout. */
const tuned = (line: Line): object => ({
  parallelUnitIdsAllowed: false,
  commandDelay: fairDelayMs(line),
  clientTimeout: 100,
  reconnectTimeout: 1,
  serialConnectionDelay: 1,
});

export const PEER_DEFAULT = contribModbus("default", () => ({}));
export const PEER_TUNED = contribModbus("tuned", tuned);

export const peerWithDelay = (commandDelay: number): Palette =>
  contribModbus(`tuned, delay ${commandDelay} ms`, (line) => ({ ...tuned(line), commandDelay }));

/** An inject node for each module, set off from the others by hand, and a timeout that ends before the next: so no poll waits behind a silent module. */
export function staggered(moduleCount: number): Palette {
  return {
    ...contribModbus("tuned and staggered", (line) => ({ ...tuned(line), clientTimeout: 40 })),
    poller: (id, bus, address, pollMs, to) => [
      {
        id: `${id}-tick`,
        type: "inject",
        props: [{ p: "payload" }],
        payloadType: "date",
        repeat: pollMs / 1000,
        once: true,
        onceDelay: (address * pollMs) / moduleCount / 1000,
        wires: [[id]],
      },
      PEER_TUNED.reader(id, bus, address, to),
    ],
  };
}
