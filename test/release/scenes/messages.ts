// Makes the nodes of release 0.1.0 send every kind of message. Each release's messages.json holds what it sent.
import { BUS } from "../../support/flow-rig";
import { begin, message, named, oneOfEachKind, PANEL } from "./steps";

const LEVEL = { AI0: { name: "level", unit: "m", min: 0, max: 5, validMin: 0.5, input: "4-20mA" } };
const TANK = { id: "tank", type: "m1507-aio", address: 3, channels: LEVEL };
const WRITER = { id: "writer", type: "s7244-io", address: 1, action: "write" };

/** A whole-module node and a one-channel node, from the start through an outage. */
async function reading(model, node, channel: string, set: (module, high: boolean) => void) {
  const { rig, steps } = begin();
  const module = rig.add(model, node.address);
  const both = [node.id, "one"];
  set(module, false);
  await rig.start([node, { id: "one", type: node.type, address: node.address, channel, onLost: "null" }], 0);
  await steps.note("start", both, 3000);
  set(module, true);
  await steps.note("a change", both);
  for (const id of both) await steps.send(`a message to ${id}`, id, { payload: true });
  module.silent = true;
  await steps.note("lost", both, 10_000);
  await steps.send("a message while lost", node.id);
  module.silent = false;
  await steps.note("back", both, 15_000);
  return { rig, steps, module };
}

export const MESSAGE_SCENES = {
  async "s7244-io reads"() {
    const { steps, module } = await reading("S7244", PANEL, "door", (module, high) => module.setInput("DI1", high));
    module.press("DI2", 0.01);
    await steps.note("a closure between two polls", ["panel"]);
    return steps.seen;
  },

  async "m7116-di reads"() {
    const node = { id: "doors", type: "m7116-di", address: 2, channels: { DI16: { name: "shut", invert: true } } };
    return (await reading("M7116", node, "DI16", (module, high) => module.setInput("DI16", high))).steps.seen;
  },

  async "m1507-aio reads"() {
    const set = (module, high) => module.setMilliamps("AI0", high ? 20 : 12);
    const { steps, module } = await reading("M1507", TANK, "level", set);
    module.setMilliamps("AI0", 4);
    await steps.note("out of the valid range", ["tank", "one"]);
    return steps.seen;
  },

  async "s7244-io switches"() {
    const { rig, steps } = begin();
    const module = rig.add("S7244", 1);
    await rig.start([PANEL, WRITER, { ...WRITER, id: "one", channel: "pump" }]);
    await steps.note("start", []);
    const command = async (step, id, more) => {
      const seen = await steps.send(step, id, more);
      seen.relays = ["DO1", "DO2", "DO3", "DO4"].filter((relay) => module.relay(relay));
    };
    for (const payload of [true, false, 1, 0, "ON", "off", "true", "0", Buffer.from("1"), false]) {
      await command(`one relay ${Object.keys(steps.seen).length}: ${payload}`, "one", { payload });
    }
    await command("an object", "writer", { payload: { PUMP: true, DO3: "on" } });
    await command("JSON text", "writer", { payload: '{"pump":false}' });
    await command("a topic", "writer", { topic: "DO3", payload: false });
    await command("no command", "writer", { payload: { pump: true, DO2: "maybe" } });
    await command("a retained on", "one", { payload: true, retain: true });
    for (const payload of [true, true, false]) void rig.send("one", message({ payload }));
    const { caught } = await steps.note("a burst", []);
    steps.seen["a burst"] = { codes: [...new Set(caught.map(({ error }) => error.code))], on: module.relay("DO1") };
    return steps.seen;
  },

  async "m1507-aio switches"() {
    const { rig, steps } = begin();
    const module = rig.add("M1507", 3);
    module.setMilliamps("AI0", 12);
    await rig.start([
      { ...TANK, action: "write" },
      { ...TANK, id: "one", action: "write", channel: "DO3" },
    ]);
    await steps.note("start", []);
    await steps.send("an object", "tank", { payload: { DO0: true } });
    await steps.send("one relay", "one", { payload: "on" });
    steps.seen.relays = ["DO0", "DO1", "DO2", "DO3"].filter((relay) => module.relay(relay));
    module.silent = true;
    await steps.send("no reply", "one", { payload: false }, 0);
    steps.seen["no reply"] = { caught: steps.seen["no reply"].caught };
    return steps.seen;
  },

  async "nodes that are set up wrongly"() {
    const { rig, steps } = begin();
    rig.add("S7244", 1);
    const wrong = [
      { id: "no address", type: "m7116-di" },
      { ...PANEL, id: "disagrees", name: "", channels: named({ DI1: "gate" }) },
      { id: "no relay", type: "io-interlock" },
      { id: "no limit", type: "io-alarm", when: "above" },
      { id: "no function", type: "rs485-modbus", address: 1, register: 0, fn: 99 },
      { id: "no bus", type: "rs485-diagnostics", bus: "" },
      { id: "no tag", type: "rs485-sim", action: "set", tag: "nothing" },
    ];
    await rig.start([PANEL, ...wrong]);
    for (const { id } of wrong) {
      await rig.ask(id, message({ payload: 1 }));
      await steps.note(id, [], 0);
    }
    return steps.seen;
  },

  async "io-interlock"() {
    const { rig, steps } = begin();
    const module = rig.add("S7244", 1);
    module.setInput("DI1", true);
    const conditions = [{ tag: "door", test: "true", mode: "latch" }];
    await rig.start([PANEL, WRITER, { id: "lock", type: "io-interlock", name: "Pump 1", output: "pump", conditions }]);
    // How many states lie between two settled ones depends on the timing.
    const settle = async (step, more?, ms = 1000) => {
      if (more) await rig.ask("lock", message(more));
      const { "lock 1": sent, caught } = await steps.note(step, ["lock"], ms);
      const passedOn = sent.filter(({ mine }) => mine);
      steps.seen[step] = { passedOn, last: sent.at(-1), caught, relay: module.relay("DO1") };
    };
    await settle("start");
    await settle("a demand", { payload: true });
    module.setInput("DI1", false);
    await settle("a trip");
    await rig.ask("writer", message({ payload: { pump: true } }));
    await steps.note("another node's on", []);
    await settle("a reset too early", { reset: true });
    module.setInput("DI1", true);
    await settle("the cause goes");
    await settle("a reset", { reset: true });
    await settle("no demand", { payload: false });
    await settle("no command", { payload: "maybe" });
    await settle("a demand again", { payload: true });
    module.silent = true;
    await settle("the module is lost", undefined, 10_000);
    return steps.seen;
  },

  async "io-alarm"() {
    const { rig, steps } = begin();
    const module = rig.add("S7244", 1);
    const tags = { source: "door", horn: "pump", suppressTag: "Panel/DI2" };
    const door = { name: "Door open", when: "true", priority: "high", ...tags };
    const heat = { name: "Heat", when: "above", limit: 80, hysteresis: 5, latch: true };
    await rig.start([PANEL, { id: "door", type: "io-alarm", ...door }, { id: "heat", type: "io-alarm", ...heat }]);
    const contact = async (step, id, level) => {
      module.setInput(id, level);
      (await steps.note(step, ["door"])).horn = module.relay("DO1");
    };
    await steps.note("start", ["door", "heat"]);
    await contact("raised", "DI1", true);
    await steps.send("the list", "door", { list: true });
    await steps.send("acknowledged", "door", { ack: true });
    await contact("normal", "DI1", false);
    await contact("raised again", "DI1", true);
    await contact("returned", "DI1", false);
    await steps.send("acknowledged by name", "door", { ack: "Door open" });
    await contact("raised once more", "DI1", true);
    await steps.send("shelved", "door", { shelve: 60_000 });
    await steps.send("unshelved", "door", { shelve: 0 });
    await contact("suppressed", "DI2", true);
    await steps.send("a value", "heat", { payload: 90 });
    await steps.send("latched", "heat", { payload: 20 });
    await steps.send("all acknowledged", "heat", { ack: "all" });
    await steps.send("reset", "heat", { reset: true });
    await steps.send("no command", "heat", { shelve: "long" });
    return steps.seen;
  },

  async "rs485-modbus"() {
    const { rig, steps } = begin();
    const raw = (id, more) => ({ id, type: "rs485-modbus", address: 10, ...more });
    await rig.start([
      { ...BUS, transport: "simulator" },
      PANEL,
      raw("any", { address: "" }),
      raw("float", { register: 0, format: "float32" }),
      raw("swapped", { register: 0, format: "uint32", wordOrder: "low-first" }),
      raw("register", { fn: 6, register: 100 }),
      raw("registers", { fn: 16, register: 100 }),
      raw("coil", { fn: 5, register: 0 }),
      raw("coils", { fn: 1, register: 0, count: 2 }),
      raw("driven", { address: 1, fn: 5, register: 108 }),
    ]);
    await steps.send("a float", "float");
    await steps.send("low word first", "swapped");
    await steps.send("a write", "register", { payload: 7 });
    await steps.send("one value", "any", { address: 10, register: 100 });
    await steps.send("a write of two", "registers", { payload: [8, 9] });
    await steps.send("two values", "any", { address: 10, register: 100, count: 2 });
    await steps.send("a coil", "coil", { payload: true });
    await steps.send("two coils", "coils");
    await steps.send("no such register", "any", { address: 10, register: 60_000 });
    await steps.send("no address", "any", { register: 0 });
    await steps.send("a module that a node drives", "driven", { payload: true });
    return steps.seen;
  },

  async "rs485-diagnostics"() {
    const { rig, steps } = begin();
    rig.add("S7244", 1);
    const diagnostics = (id, more) => ({ id, type: "rs485-diagnostics", ...more });
    await rig.start(
      [
        { ...BUS, name: "Plant" },
        PANEL,
        { id: "absent", type: "m7116-di", address: 2 },
        diagnostics("timed", { intervalMs: 10_000 }),
        diagnostics("asked", { intervalMs: 0, trace: true }),
      ],
      0,
    );
    await steps.note("by itself", ["timed"], 10_500);
    const [{ payload }] = (await steps.send("asked, with the trace", "asked"))["asked 1"];
    payload.trace = oneOfEachKind(payload.trace.filter(({ address, kind }) => address === 1 || kind !== "request"));
    return steps.seen;
  },

  async "rs485-diagnostics on a bus that is overloaded, and then unplugged"() {
    const { rig, steps } = begin();
    rig.add("S7244", 1);
    await rig.start(
      [
        { ...PANEL, pollMs: 10 },
        { id: "asked", type: "rs485-diagnostics", intervalMs: 0 },
      ],
      12_000,
    );
    await steps.send("overloaded", "asked");
    rig.adapter.unplug();
    await steps.note("the module's health", ["panel"], 1);
    await steps.send("unplugged", "asked", {}, 0);
    return steps.seen;
  },

  async "rs485-sim"() {
    const { rig, steps } = begin();
    const sim = (action, tag) => ({ id: action, type: "rs485-sim", action, tag, pressMs: 40, perSecond: 1 });
    const sims = [sim("set", ""), sim("press", "door"), sim("ramp", "level"), sim("silence", "door")];
    const bus = { ...BUS, transport: "simulator" };
    await rig.start([bus, PANEL, WRITER, { ...TANK, channel: "level" }, ...sims, sim("power-cycle", "door")], 3000);
    await steps.note("start", []);
    const act = async (step, id, more, reader, ms = 1000) => {
      await rig.ask(id, message(more));
      await steps.note(step, [id, reader], ms);
    };
    await act("press", "press", {}, "panel");
    await act("set a contact", "set", { topic: "door", payload: true }, "panel");
    await act("set a level", "set", { topic: "level", payload: 2.5 }, "tank");
    await rig.ask("ramp", { payload: true });
    await rig.advance(4000);
    await steps.send("ramp", "ramp", { payload: false });
    await steps.send("the level after the ramp", "tank");
    await act("silence", "silence", { payload: true }, "panel", 10_000);
    await act("resume", "silence", { payload: false }, "panel", 15_000);
    await rig.ask("writer", { payload: { pump: true } });
    await steps.send("power-cycle", "power-cycle", {}, 15_000);
    await steps.send("the relay after the power cycle", "panel");
    await steps.send("no value", "set", { topic: "door", payload: "maybe" });
    return steps.seen;
  },
};
