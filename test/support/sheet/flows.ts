// Small flows for the sheet's tests.

export const named = (prefix: string, ...names: string[]) =>
  Object.fromEntries(names.map((name, index) => [`${prefix}${index + 1}`, { name }]));

const CHANNELS = { ...named("DI", "a", "b", "c", "d"), ...named("DO", "r1", "r2") };
export const PANEL = { type: "s7244-io", bus: "bus", address: 1, channels: CHANNELS };

export const flowOf = (...nodes) => [
  { id: "tab", type: "tab", label: "North" },
  { id: "bus", type: "rs485-bus", transport: "simulator" },
  ...nodes.map((node, index) => ({ id: node.name ?? `n${index}`, z: "tab", ...node })),
];

export const pump = (more: object) => ({ type: "io-interlock", name: "Pump", output: "r1", ...more });

const MOTOR = { ...PANEL, channels: { ...named("DI", "wanted", "running"), ...named("DO", "r1", "horn") } };

const TANK = { type: "m1507-aio", bus: "bus", address: 3, channels: { AI0: { name: "level", min: 0, max: 100 } } };

/** A pump that latches unless `running` is true from 2 s after each start. */
const provedPump = (more: object = {}) =>
  pump({ demandTag: "wanted", conditions: [{ tag: "running", afterMs: 2000 }], ...more });

/** That pump, and an alarm for the same feedback. */
export const watchedPump = (alarm: object, interlock: object = {}, ...others: object[]) =>
  flowOf(
    MOTOR,
    provedPump(interlock),
    { type: "io-alarm", name: "Failed", source: "Pump", when: "differs", feedback: "running", horn: "horn", ...alarm },
    ...others,
  );

export const CASES = {
  "an alarm that a message feeds": flowOf(
    MOTOR,
    provedPump({ wires: [["latched?"]] }),
    {
      type: "change",
      name: "latched?",
      rules: [{ t: "set", p: "payload", pt: "msg", to: "payload.latched", tot: "msg" }],
      wires: [["Failed"]],
    },
    { type: "io-alarm", name: "Failed", when: "true", horn: "horn" },
  ),
  "a trip that comes before the feedback's alarm": watchedPump({ onDelayMs: 3000 }),
  "a trip that comes after the feedback's alarm": watchedPump(
    { onDelayMs: 1000 },
    { conditions: [{ tag: "Proved", afterMs: 2000 }] },
    { type: "io-logic", name: "Proved", conditions: [{ tag: "running" }], offDelayMs: 3000 },
  ),
  "a counter's limits": flowOf(
    PANEL,
    { type: "io-counter", name: "Boxes", source: "a" },
    pump({ demandTag: "b", conditions: [{ tag: "Boxes", test: "below", limit: 12 }] }),
    { type: "io-alarm", name: "Too many", source: "Boxes", when: "above", limit: 12 },
  ),
  "a duty of two stages": flowOf(
    PANEL,
    TANK,
    {
      type: "io-duty",
      name: "Pumps",
      stages: [
        { tag: "level", test: "above", limit: 50, until: 20 },
        { tag: "level", test: "above", limit: 70, until: 40 },
      ],
    },
    pump({ name: "P1", demandTag: "Pumps" }),
    pump({ name: "P2", output: "r2", demandTag: "Pumps" }),
  ),
};
