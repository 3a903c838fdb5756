// A small station for the tests of `io-test`'s screens. Its pump stops by itself after six hours.
export const SIX_HOURS_MS = 21_600_000;

const CHANNELS = {
  DI1: { name: "call" },
  DI2: { name: "guard" },
  DI3: { name: "runs" },
  DO1: { name: "motor" },
  DO2: { name: "valve" },
};

const module = (id, type, address, channels) => ({ id, type, bus: "bus", address, channels });
const block = (id, type, name, more) => ({ id, type, name, reach: "station", ...more });

const NODES = [
  module("panel", "s7244-io", 1, CHANNELS),
  module("well", "m1507-aio", 3, { AI0: { name: "level", min: 0, max: 5, unit: "m" } }),
  block("long", "io-logic", "Too long", { conditions: [{ tag: "call" }], onDelayMs: SIX_HOURS_MS }),
  block("pump", "io-interlock", "Pump", {
    output: "motor",
    demandTag: "call",
    modes: true,
    conditions: [
      { tag: "guard", bypass: true },
      { tag: "level", test: "above", limit: 1 },
      { tag: "Too long", test: "false" },
    ],
  }),
  block("drain", "io-interlock", "Drain", { output: "valve", demandTag: "guard" }),
  block("high", "io-alarm", "High", { source: "level", when: "above", limit: 4 }),
];

/** These start the pump. */
export const START = [
  { do: "set", tag: "level", value: 3 },
  { do: "set", tag: "guard", value: true },
  { do: "send", tag: "Pump", msg: { mode: "auto" } },
  { do: "set", tag: "call", value: true },
  { do: "expect", tag: "motor" },
];

/** Nothing keeps these two apart. */
export const NEVER_BOTH = { conditions: [{ tag: "motor" }, { tag: "valve" }] };

export const testNode = (id: string, more: object = {}) => ({ id, type: "io-test", name: id, ...more });

export const STATION = [
  { id: "tab", type: "tab", label: "North" },
  { id: "bus", type: "rs485-bus", transport: "simulator" },
  ...NODES.map((node, row) => ({ z: "tab", x: 520, y: 40 + 50 * row, wires: [], ...node })),
];
