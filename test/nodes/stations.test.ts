// Two stations with the same names, each on a module of its own. The tests judge the simulated relays.
import assert from "node:assert/strict";
import { BUS, FlowRig } from "../support/flow-rig";

const CHANNELS = {
  DI1: { name: "stop" },
  DI2: { name: "want" },
  DI3: { name: "button" },
  DI4: { name: "leak" },
  DO1: { name: "pump" },
};
const RECORD = { model: "S7244", channels: CHANNELS };
const busWith = (count) => ({
  ...BUS,
  devices: Object.fromEntries(Array.from({ length: count }, (_, index) => [index + 1, RECORD])),
});

function nodesOf(z, address, reach, lock = {}) {
  const conditions = [{ tag: "stop", mode: "latch" }];
  return [
    { id: `${z}-io`, z, type: "s7244-io", name: "Panel", address },
    {
      id: `${z}-lock`,
      z,
      type: "io-interlock",
      name: "Duty",
      reach,
      output: "pump",
      demandTag: "want",
      conditions,
      resetTag: "button",
      ...lock,
    },
    {
      id: `${z}-alarm`,
      z,
      type: "io-alarm",
      name: "Wet",
      reach,
      source: "leak",
      when: "true",
      ackTag: "button",
      ackAll: true,
    },
  ];
}
const tab = (label, ...settings) => [{ id: label, type: "tab", label }, ...nodesOf(label, ...settings)];

describe("stations", () => {
  let rig;
  let modules;
  const running = () => modules.map((module) => Number(module.relay("DO1"))).join("");
  const last = (id) => rig.payloads(id).at(-1);
  async function set(index, id, level) {
    modules[index].setInput(id, level);
    await rig.advance(800);
  }
  function wire(count) {
    rig = new FlowRig();
    modules = Array.from({ length: count }, (_, index) => rig.add("S7244", index + 1));
    for (const module of modules) for (const id of ["DI1", "DI2"]) module.setInput(id, true);
  }
  afterEach(FlowRig.stop);

  describe("on two tabs", () => {
    beforeEach(() => wire(2));
    const both = (north, south) => [busWith(2), ...tab("North", 1, ...north), ...tab("South", 2, ...south)];

    it("each obey their own stop, reset, group and acknowledge button", async () => {
      const settings = ["station", { group: "pumps" }];
      await rig.start(both(settings, settings));
      assert.equal(running(), "11");
      for (const index of [0, 1]) await set(index, "DI4", true);
      await set(1, "DI1", false);
      await set(1, "DI1", true);
      await set(0, "DI3", true);
      assert.deepEqual([running(), last("North-alarm").state, last("South-alarm").state], ["10", "acked", "unacked"]);
      await rig.ask("North-alarm", { ack: "all" });
      await rig.ask("North-alarm", { ack: "Wet" });
      assert.equal(last("South-alarm").state, "unacked");
      await rig.ask("North-alarm", { ack: "South/Wet" });
      await set(1, "DI3", true);
      assert.deepEqual([running(), last("South-alarm").state, rig.logged("error")], ["11", "acked", []]);
    });

    it("share a group, and all alarms, if one of them reaches the plant", async () => {
      await set(1, "DI2", false);
      await rig.start(both(["plant", { group: "pumps" }], ["station", { group: "Pumps" }]));
      await set(1, "DI2", true);
      assert.deepEqual([running(), last("South-lock").blockedBy], ["10", ["North/Duty"]]);
      await set(1, "DI4", true);
      await set(0, "DI3", true);
      assert.equal(last("South-alarm").state, "acked");
    });

    it("reach into another only by its name, which follows the tab's label without a restart", async () => {
      const flow = both(["station"], ["station", { conditions: [{ tag: "north/STOP" }] }]);
      await rig.start(flow);
      await set(0, "DI1", false);
      assert.equal(running(), "00");
      await set(0, "DI1", true);
      assert.equal(running(), "01");
      await rig.deploy(
        flow.map((node) => (node.id === "North" ? { ...node, label: "East" } : node)),
        "nodes",
        500,
      );
      assert.deepEqual([running(), rig.status.get("South-lock").fill], ["00", "red"]);
    });

    it("do not fall back on another's tag, and say how to name it", async () => {
      const bus = { ...BUS, devices: { 1: RECORD, 2: { ...RECORD, channels: { ...CHANNELS, DI1: {} } } } };
      await rig.start([bus, ...both(["station"], ["station"]).slice(1)]);
      assert.equal(running(), "10");
      assert.match(rig.logged("error").join(), /This station has no tag "stop".*"North\/stop"/);
    });

    it("leave the original running when a copy without reach is deployed, and start the copy latched, once", async () => {
      const moves = [];
      await rig.start([busWith(2), ...tab("North", 1)]);
      modules[0].relayMoved.on((move) => moves.push(move));
      await rig.deploy(both([], []), "full", 1000);
      assert.deepEqual([running(), moves, last("South-lock").latched], ["10", [], true]);
      await rig.ask("South-lock", { reset: true });
      await rig.shutDown();
      await rig.start(both([], []));
      assert.equal(running(), "11");
    });

    it("start nothing by an upgrade, also where the repeated name is behind an alarm or is the relay's own", async () => {
      const flow = [
        { id: "one", type: "s7244-io", address: 1, channels: CHANNELS },
        { id: "far", type: "tab", label: "Far" },
        {
          id: "two",
          z: "far",
          type: "s7244-io",
          address: 2,
          channels: { DI4: { name: "leak" }, DI3: { name: "button" }, DO1: { name: "fan" }, DO2: { name: "lamp" } },
        },
        { id: "wet", type: "io-alarm", name: "Wet", source: "leak", when: "true" },
        { id: "calm", type: "io-alarm", name: "Calm", source: "stop", when: "false", ackTag: "button" },
        {
          id: "a",
          type: "io-interlock",
          output: "pump",
          demandTag: "want",
          conditions: [{ tag: "Wet", test: "false" }],
        },
        { id: "b", type: "io-interlock", name: "Fan", output: "fan", demandTag: "want" },
        {
          id: "c",
          type: "io-interlock",
          output: "lamp",
          demandTag: "want",
          conditions: [{ tag: "Calm", test: "false" }],
        },
      ];
      await rig.start(flow);
      assert.deepEqual([running(), modules[1].relay("DO2")], ["00", true]);
      assert.match(rig.status.get("a").text, /^latched: leak \(this name is used more than once\)/);
      for (const id of ["a", "b"]) await rig.ask(id, { reset: true });
      await rig.advance(500);
      assert.equal(running(), "11");
    });
  });

  describe("as ten instances of a subflow", () => {
    const env = (address) => [
      { name: "BUS", type: "conf-type", value: "bus" },
      { name: "ADDRESS", type: "num", value: String(address) },
    ];
    const flowOf = (more = {}, ...others) => [
      busWith(10),
      { id: "sub", type: "subflow", name: "Well", in: [], out: [], env: env(1) },
      ...nodesOf("sub", "${ADDRESS}", "station", { group: "pumps" }).map((node) =>
        node.address ? { ...node, bus: "${BUS}", ...more } : node,
      ),
      ...modules.map(({ address }) => ({
        id: `i${address}`,
        type: "subflow:sub",
        name: address === 3 ? "Deep well" : "",
        env: env(address),
      })),
      ...others,
    ];
    beforeEach(() => wire(10));

    it("run apart with only their bus and address as variables, and can be named from outside", async () => {
      const outside = {
        id: "watch",
        type: "io-alarm",
        reach: "station",
        source: "Well 3/Duty",
        when: "false",
        onDelayMs: 100,
      };
      await rig.start(flowOf({}, outside), 4000);
      assert.equal(running(), "1111111111");
      await set(3, "DI1", false);
      assert.deepEqual([running(), last("watch").active, rig.logged("error")], ["1110111111", true, []]);
      const latched = rig.plant.blocks.list("interlock").filter(({ state }) => state.latched);
      assert.deepEqual(
        latched.map(({ station }) => station.name),
        ["Well 3"],
      );
    });

    it("name the instance and the tab in an error, and no id", async () => {
      const plain = [
        { id: "far", type: "tab", label: "Office" },
        { id: "x9", z: "far", type: "s7244-io", address: 3, channels: { DI2: { invert: false } } },
      ];
      await rig.start(flowOf({ channels: { DI2: { invert: true } } }, ...plain), 1000);
      const [line] = rig.log.filter(({ id }) => id === "i3-sub-io").map(({ text }) => text);
      assert.match(
        line,
        /^Deep well: Two nodes .*"Panel" in "Deep well" has true and a read node on the tab "Office" has false/,
      );
    });
  });
});

describe("a module's record on the bus", () => {
  afterEach(FlowRig.stop);
  const READER = { id: "r", type: "s7244-io", address: 1 };
  async function start(devices, ...nodes) {
    const rig = new FlowRig();
    for (const address of [1, 2]) rig.add("S7244", address);
    return rig.start([{ ...BUS, devices }, ...nodes]);
  }

  it("gives its settings to the module's nodes, merges with theirs, and polls nothing by itself", async () => {
    const record = { model: "S7244", channels: { DI1: { name: "door", invert: true } } };
    const rig = await start({ 1: record, 2: record }, { ...READER, channels: { DI2: { name: "gate" } } });
    const { door, gate } = rig.payloads("r").at(-1);
    assert.deepEqual([door, gate, rig.transcript.to(2)], [true, false, []]);
  });

  it("is not applied to another model", async () => {
    const rig = await start({ 1: { model: "M7116", channels: { DI1: { invert: true } } } }, READER);
    assert.equal(rig.payloads("r").at(-1).DI1, false);
  });

  const FAULTS = {
    "disagrees with a node": [
      { model: "S7244", channels: { DI1: { name: "a" } } },
      /what is stored for it has "a" and a read node has "b"/,
    ],
    "has a bad value": [{ model: "S7244", channels: { DI2: { invert: "maybe" } } }, /Invert cannot be "maybe"/],
    "names two channels alike": [
      { model: "S7244", channels: { DI2: { name: "c" }, DI3: { name: "c" } } },
      /cannot be named "c"/,
    ],
    "is no record": [7, /record of this module cannot be 7/],
  };
  for (const [what, [record, words]] of Object.entries(FAULTS)) {
    it(`stops only its own module if it ${what}`, async () => {
      const rig = await start(
        { 1: record },
        { ...READER, channels: { DI1: { name: "b" } } },
        { ...READER, id: "other", address: 2 },
      );
      assert.deepEqual([rig.sent("r").length, rig.sent("other").length], [0, 1]);
      assert.match(rig.logged("error").join(), words);
    });
  }
});
