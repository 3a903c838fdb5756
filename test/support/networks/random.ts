// Random networks of blocks on three simulated modules, and random things that happen to them.
import fc from "fast-check";
import { mishap } from "../chaos";

const named = (prefix: string, names: string[]) =>
  Object.fromEntries(names.map((name, index) => [`${prefix}${index + 1}`, { name }]));

/** The contacts of the first module, and the operator's on the second, which also has the relays. */
export const CONTACTS = [
  ["a", "b", "c", "d"],
  ["start", "stop", "hand", "auto"],
];
export const PERMIT_MS = 12_000;
const RELAYS = ["r1", "r2", "r3", "r4"];
const PERCENT = { min: 0, max: 100, validMin: 1 };

export const MODULE_NODES = [
  { id: "contacts", type: "s7244-io", address: 1, channels: named("DI", CONTACTS[0]) },
  { id: "relays", type: "s7244-io", address: 2, channels: { ...named("DI", CONTACTS[1]), ...named("DO", RELAYS) } },
  {
    id: "tank",
    type: "m1507-aio",
    address: 3,
    channels: { AI0: { name: "level", ...PERCENT }, AI1: { name: "mark", ...PERCENT } },
  },
];

const { constantFrom: oneOf, record } = fc;
const some = (item, minLength: number, maxLength: number) => fc.array(item, { minLength, maxLength });
const plain = (arbitrary) => arbitrary.map((value) => JSON.parse(JSON.stringify(value)));
const block = (type: string, name: string, ...parts) =>
  fc.tuple(...parts).map((chosen) => Object.assign({ id: name, type, name }, ...chosen));

const limit = oneOf(35, 65, "mark", "Setpoint");
const comparison = record({
  tag: oneOf("level"),
  test: oneOf("above", "above", "below"),
  limit,
  until: oneOf(undefined, 35, 65, "mark", "Setpoint"),
});
const condition = (tags: string[]) =>
  fc.oneof(
    { weight: 1, arbitrary: record({ tag: oneOf("Count"), test: oneOf("above", "below"), limit: oneOf(1.5, 2.5) }) },
    { weight: 9, arbitrary: record({ tag: oneOf(...tags), test: oneOf("true", "true", "true", "false") }) },
    { weight: 3, arbitrary: comparison },
  );

const logic = (name: string, tags: string[]) =>
  block(
    "io-logic",
    name,
    record({
      rule: oneOf("any", "all", 2),
      conditions: some(condition(tags), 2, 3),
      onDelayMs: oneOf(0, 0, 1500),
      offDelayMs: oneOf(0, 0, 1500),
    }),
  );

const guards = (tags: string[]) =>
  some(
    fc
      .tuple(
        condition(tags),
        oneOf({}, {}, {}, { mode: "start" }, { mode: "latch" }, { afterMs: 1000 }),
        record({ bypass: fc.boolean() }),
      )
      .map((parts) => Object.assign({}, ...parts)),
    0,
    2,
  );

const BY_DUTY = oneOf({ demandTag: "Duty" });
const byAnything = (tags: string[]) =>
  fc.oneof(
    oneOf({}, {}, {}, { demandTag: "Duty" }),
    record({ demandTag: oneOf(...tags) }),
    record({ startTag: oneOf("start"), stopTag: oneOf("", "stop"), runForMs: oneOf(0, 1500) }),
  );

const interlock = (number: number, tags: string[], demand) =>
  block(
    "io-interlock",
    `P${number}`,
    demand,
    oneOf({}, {}, {}, { modes: true }, { modes: true }, { handTag: "hand", autoTag: "auto" }),
    record({ output: oneOf(`r${number}`), conditions: guards(tags), minOnMs: oneOf(0, 700), minOffMs: oneOf(0, 700) }),
  );

const SOURCES = [...CONTACTS[0], "Permit"];
const TAGS = [...SOURCES, "L1", "Alarm", "L2", "L3", "L3"];

/** The nodes of a network. Each rests only on those before it. */
export const network = plain(
  fc.tuple(
    block("io-tag", "Permit", oneOf({ kind: "boolean", maxAgeMs: PERMIT_MS })),
    block("io-tag", "Setpoint", oneOf({ kind: "number", stored: true, initial: 35, min: 0, max: 100 })),
    block("io-counter", "Count", oneOf({ source: "a" })),
    logic("L1", SOURCES),
    block(
      "io-alarm",
      "Alarm",
      fc.oneof(
        record({ source: oneOf(...SOURCES, "L1"), when: oneOf("true", "false") }),
        record({ source: oneOf("level"), when: oneOf("above", "below"), limit }),
      ),
    ),
    logic("L2", [...SOURCES, "L1", "L1", "Alarm", "Alarm"]),
    logic("L3", [...SOURCES, "L1", "L2", "L2", "L2"]),
    block(
      "io-duty",
      "Duty",
      record({
        stages: some(condition(TAGS), 1, 3),
        rotate: oneOf("start", "hours", "none"),
        startGapMs: oneOf(0, 500),
      }),
    ),
    interlock(1, TAGS, BY_DUTY),
    interlock(2, TAGS, BY_DUTY),
    interlock(3, [...TAGS, "P1"], byAnything(TAGS)),
    interlock(4, [...TAGS, "P2", "P3"], byAnything([...TAGS, "P3"])),
  ),
);

const pump = fc.nat(3);
const mostlyTrue = oneOf(true, true, false);
const step = (weight: number, kind: string, fields = {}) => ({
  weight,
  arbitrary: record({ kind: fc.constant(kind), ...fields }),
});
const event = fc.oneof(
  step(16, "contact", { name: oneOf(...CONTACTS[0], ...CONTACTS[0], "hand", "auto"), on: mostlyTrue }),
  step(8, "press", { name: oneOf("start", "start", "start", "stop", "a", "b"), ms: oneOf(30, 400) }),
  step(5, "analog", { name: oneOf("level", "level", "mark"), percent: oneOf(20, 50, 80, 80, 0) }),
  step(4, "permit", { value: oneOf(true, true, true, false, null) }),
  step(2, "setpoint", { value: oneOf(35, 65, 200) }),
  step(6, "demand", { pump, on: mostlyTrue }),
  step(5, "mode", { pump, mode: oneOf("auto", "auto", "hand", "off") }),
  step(2, "allInHand"),
  step(5, "bypass", { ms: oneOf(0, 2000, 60_000) }),
  step(5, "reset"),
  step(1, "mishaps", { list: some(mishap, 1, 6) }),
  step(2, "silence", { module: fc.nat(2), ms: fc.integer({ min: 50, max: 7000 }) }),
  step(1, "powerCycle", { module: fc.nat(2), ms: fc.nat(2000) }),
  step(1, "deploy", { type: oneOf("full", "nodes"), disabled: oneOf("", "", "L1", "Alarm", "Duty") }),
  step(1, "edit", { type: oneOf("full", "nodes"), pump, conditions: plain(guards(TAGS)) }),
  step(1, "restart", { ms: fc.nat(2000) }),
  step(1, "crash", { ms: fc.nat(2000) }),
);

/** Events, each with the pause after it. */
export const story = fc.array(fc.tuple(event, oneOf(0, 30, 150, 400, 900, 1500, 2500, 4000)), {
  minLength: 20,
  maxLength: 50,
  size: "max",
});
