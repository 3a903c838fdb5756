// Makes the blocks of release 0.2.0 send every kind of message, and interlocks and alarms those that it added.
import { begin, message, named } from "./steps";

const channels = named({ DI1: "a", DI2: "b", DI3: "c", DI4: "d", DO1: "pump", DO2: "spare" });
const PANEL = { id: "panel", type: "s7244-io", name: "Panel", address: 1, channels };
const PUMP = { id: "lock", type: "io-interlock", name: "Pump 1", output: "pump", reach: "station", reactMs: 200 };

/** Starts these nodes beside an S7244. `set` moves its contacts, and notes what the nodes then send. */
async function beside(...nodes) {
  const { rig, steps } = begin();
  const module = rig.add("S7244", 1);
  const ids = nodes.map(({ id }) => id);
  const move = (levels: Record<string, boolean>) => {
    for (const [name, level] of Object.entries(levels)) module.setInput(`DI${"abcd".indexOf(name) + 1}`, level);
  };
  const set = (step: string, levels: Record<string, boolean>, ms = 1000) => {
    move(levels);
    return steps.note(step, ids, ms);
  };
  /** How many states lie between two settled ones depends on the timing, so only each node's last is kept. */
  const settle = async (step: string, levels = {}, ms = 1000) => {
    const seen = await set(step, levels, ms);
    steps.seen[step] = {
      last: Object.fromEntries(ids.map((id) => [id, seen[`${id} 1`].at(-1)]).filter(([, last]) => last)),
      passedOn: ids.flatMap((id) => seen[`${id} 1`]).filter(({ mine }) => mine),
      caught: seen.caught,
      relays: ["DO1", "DO2"].filter((relay) => module.relay(relay)),
    };
  };
  const tell = async (step: string, id: string, more: object) => {
    await rig.ask(id, message(more));
    await settle(step);
  };
  await rig.start([PANEL, ...nodes], 0);
  await settle("start");
  return { rig, steps, module, set, settle, tell };
}

export const BLOCK_SCENES = {
  async "io-tag"() {
    const range = { kind: "number", unit: "m", min: 0, max: 5 };
    const { steps } = await beside(
      { id: "permit", type: "io-tag", name: "Permit", kind: "boolean", maxAgeMs: 5000 },
      { id: "level", type: "io-tag", name: "Level", ...range },
      { id: "setpoint", type: "io-tag", name: "Start level", ...range, stored: true, initial: 2.5 },
    );
    await steps.send("a state", "permit", { payload: "on" });
    await steps.note("too old", ["permit"], 5000);
    for (const id of ["level", "setpoint"]) {
      await steps.send(`${id}: a number`, id, { payload: 3 });
      await steps.send(`${id}: out of range`, id, { payload: 6 });
      await steps.send(`${id}: text`, id, { payload: "1.5" });
      await steps.send(`${id}: retained`, id, { payload: 4, retain: true });
      await steps.send(`${id}: null`, id, { payload: null });
    }
    return steps.seen;
  },

  async "io-logic"() {
    const logic = (id, more) => ({ id, type: "io-logic", name: id, ...more });
    const conditions = [{ tag: "a" }, { tag: "b", test: "true" }, { tag: "c", test: "false" }];
    const { steps, module, set, settle } = await beside(
      logic("all", { conditions }),
      logic("any", { conditions, rule: "any" }),
      logic("two", { conditions, rule: 2 }),
      logic("delayed", { conditions: [{ tag: "a" }], onDelayMs: 2000, offDelayMs: 500 }),
    );
    await set("two hold", { a: true });
    await set("three hold, and the delay ends", { b: true }, 2000);
    await steps.send("a message", "all");
    await set("none holds", { a: false, b: false, c: true });
    module.silent = true;
    await settle("lost", {}, 5000);
    return steps.seen;
  },

  async "io-logic with limits and a schedule"() {
    const { rig, steps, tell, settle } = await beside(
      { id: "level", type: "io-tag", name: "level", kind: "number" },
      { id: "limit", type: "io-tag", name: "limit", kind: "number", stored: true, initial: 3 },
      { id: "high", type: "io-logic", conditions: [{ tag: "level", test: "above", limit: "limit", until: 1 }] },
      { id: "low", type: "io-logic", conditions: [{ tag: "level", test: "below", limit: 2 }] },
    );
    for (const payload of [2.5, 4, 1.5, 0.5]) await tell(`level ${payload}`, "level", { payload });
    const conditions = [{ test: "during", days: ["mon"], from: "08:00", to: "08:01" }];
    rig.clock.epoch = new Date(2026, 0, 5, 8, 0, 50).getTime() - Math.floor(rig.clock.now());
    await rig.deploy([{ id: "high", type: "io-logic", conditions }]);
    await settle("in its period");
    await settle("after its period", {}, 61_000);
    return steps.seen;
  },

  async "io-counter"() {
    const counter = (id, more) => ({ id, type: "io-counter", name: id, source: "a", measure: "count", ...more });
    const { rig, steps, module, set } = await beside(
      counter("litres", { scale: 10, unit: "L", resetTag: "b" }),
      counter("recent", { windowMs: 5000 }),
    );
    await set("a closure", { a: true });
    await set("it leaves the window", { a: false }, 6000);
    await steps.send("a preset", "litres", { preset: 500 });
    await steps.send("a retained preset", "litres", { preset: 1, retain: true });
    await steps.send("no number", "litres", { preset: "many" });
    await steps.send("a message", "litres");
    module.silent = true;
    await rig.advance(3000);
    module.silent = false;
    await steps.note("an outage", [], 15_000);
    await steps.send("a message after it", "litres");
    await set("a reset", { b: true });
    return steps.seen;
  },

  async "io-counter of hours"() {
    const hours = { id: "hours", type: "io-counter", name: "Hours", source: "runs", measure: "hours", unit: "h" };
    const { rig, steps } = begin();
    await rig.start([{ id: "runs", type: "io-tag", name: "runs", kind: "boolean" }, hours]);
    await rig.ask("runs", { payload: true });
    await rig.advance(1_800_000);
    await rig.ask("runs", { payload: false });
    await steps.note("half an hour", []);
    const [last] = (await steps.send("asked", "hours"))["hours 1"];
    last.payload = Number(last.payload.toFixed(4));
    return steps.seen;
  },

  async "io-duty"() {
    const { steps, module, settle, tell } = await beside(
      { id: "duty", type: "io-duty", name: "Pumps", stages: [{ tag: "a" }, { tag: "b" }], startGapMs: 300 },
      { ...PUMP, demandTag: "Pumps", conditions: [{ tag: "c", test: "false", mode: "latch" }] },
      { ...PUMP, id: "second", name: "Pump 2", output: "spare", demandTag: "Pumps" },
    );
    await settle("one stage", { a: true });
    await settle("two stages", { b: true });
    await tell("a message", "duty", {});
    await settle("none", { a: false, b: false });
    await settle("the next one's turn", { a: true });
    await settle("none again", { a: false });
    await settle("the first one's turn", { a: true });
    await settle("it trips", { c: true }, 2000);
    module.silent = true;
    const { "duty 1": sent } = await steps.note("lost", ["duty"], 5000);
    steps.seen.lost = sent.at(-1);
    return steps.seen;
  },

  async "io-interlock with modes and a bypass"() {
    const conditions = [{ tag: "b", bypass: true }];
    const { steps, settle, tell } = await beside({ ...PUMP, demandTag: "a", modes: true, conditions });
    await settle("a demand in Off", { a: true, b: true });
    await tell("Auto", "lock", { mode: "auto" });
    await settle("blocked", { b: false });
    await tell("a bypass", "lock", { bypass: { tag: "b", ms: 60_000 } });
    await settle("no demand", { a: false });
    await tell("Hand", "lock", { mode: "hand" });
    await tell("the bypass ends", "lock", { bypass: { tag: "b", ms: 0 } });
    await tell("Off", "lock", { mode: "off" });
    await tell("no mode", "lock", { mode: "fast" });
    await tell("a retained mode", "lock", { mode: "hand", retain: true });
    await tell("no such condition", "lock", { bypass: { tag: "a", ms: 1000 } });
    return steps.seen;
  },

  async "io-interlock with buttons, and with a switch"() {
    const { steps, settle, tell } = await beside(
      { ...PUMP, startTag: "a", stopTag: "b", runForMs: 3000 },
      { ...PUMP, id: "second", name: "Pump 2", output: "spare", demandTag: "a", handTag: "c", autoTag: "d" },
    );
    await settle("start is pressed", { a: true });
    await settle("stop is pressed", { a: false, b: true });
    await tell("a start while stop is pressed", "lock", { start: true });
    await settle("stop is released", { b: false });
    await tell("a start", "lock", { start: true });
    await settle("its time is over", {}, 3000);
    await settle("the switch at Hand", { c: true });
    await settle("the switch at Auto", { c: false, d: true });
    return steps.seen;
  },

  async "io-alarm with a text, a feedback, a limit as a tag, and out of service"() {
    const differs = { when: "differs", source: "a", feedback: "b", text: "No feedback", reach: "station" };
    const { steps, set } = await beside(
      { id: "differs", type: "io-alarm", name: "Feedback", ...differs },
      { id: "limit", type: "io-tag", name: "Limit", kind: "number", stored: true, initial: 80 },
      { id: "heat", type: "io-alarm", name: "Heat", when: "above", limit: "Limit" },
    );
    await set("they differ", { a: true });
    await steps.send("out of service", "differs", { shelve: "out-of-service" });
    await steps.send("back in service", "differs", { shelve: 0 });
    await steps.send("above its limit", "heat", { payload: 90 });
    return steps.seen;
  },

  async "io-events"() {
    const events = (id, more = {}) => ({ id, type: "io-events", ...more });
    const { rig, steps } = begin();
    const module = rig.add("S7244", 1);
    const note = async (step: string, ms = 1000) => {
      const seen = await steps.note(step, ["all", "values", "urgent", "late"], ms);
      const { "all 1": events, "values 1": values, "urgent 1": urgent, "late 1": late } = seen;
      steps.seen[step] = { events, values: { events: values }, urgent, late };
    };
    const wet = { type: "io-alarm", source: "a", when: "true" };
    const flow = [
      PANEL,
      PUMP,
      { id: "cellar", type: "tab", label: "Cellar" },
      { ...wet, id: "alarm", z: "cellar", name: "Flood", text: "Wet floor", priority: "high" },
      { ...wet, id: "minor", name: "Damp", priority: "low" },
      { id: "limit", type: "io-tag", name: "Limit", kind: "number", unit: "m", stored: true, initial: 2 },
      events("all"),
      events("values", { kinds: "value", reach: "station" }),
      events("urgent", { kinds: ["alarm"], minPriority: "high" }),
      events("late", { unackedForMs: 3000, minPriority: "high" }),
      events("asked", { kinds: [] }),
    ];
    await rig.start(flow, 0);
    await note("start");
    module.setInput("DI1", true);
    await note("an alarm");
    await note("nobody acknowledges it", 3000);
    await rig.ask("alarm", { ack: true, user: "ann" });
    await rig.ask("limit", { payload: 3, user: "ann" });
    await rig.ask("lock", { payload: true, user: "bob" });
    await note("commands");
    const [{ payload: rows, ...answer }] = (await steps.send("the tags", "asked", { list: "tags" }))["asked 1"];
    steps.seen["the tags"] = { answer, rows };
    const period = { from: "2025-12-30", to: Date.UTC(2026, 0, 2) };
    await steps.send("a query", "asked", { query: { ...period, kinds: ["alarm"], minPriority: "high" } });
    await steps.send("a search", "asked", { query: { name: "Flood", search: "ann", limit: 1 } });
    await steps.send("no question", "asked");
    await rig.ask("lock", { payload: false, user: "bob" });
    await rig.deploy(flow);
    await note("a stop, and a deploy");
    module.silent = true;
    const { "all 1": sent } = await steps.note("lost", ["all"], 5000);
    steps.seen.lost = sent.filter(({ payload }) => payload.kind === "device");
    return steps.seen;
  },

  async "blocks that are set up wrongly"() {
    const wrong = [
      { id: "no kind", type: "io-tag", name: "Tag", kind: "text" },
      { id: "no tag", type: "io-logic", conditions: [{ tag: "nothing" }] },
      { id: "no source", type: "io-counter" },
      { id: "no stage", type: "io-duty" },
      { id: "no such events", type: "io-events", kinds: ["weather"] },
      { id: "no point", type: "rs485-device", address: 10, points: [{ name: "volts" }] },
    ];
    const { rig, steps } = await beside(...wrong);
    for (const { id } of wrong) {
      await rig.ask(id, message({ payload: 1 }));
      await steps.note(id, [id], 0);
    }
    return steps.seen;
  },
};
