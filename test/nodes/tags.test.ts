import assert from "node:assert/strict";
import { Fault } from "../../lib/base/fault";
import { FlowRig } from "../support/flow-rig";

const panel = (more = {}) => ({
  id: "p",
  type: "s7244-io",
  address: 1,
  name: "Panel",
  pollMs: 0,
  channels: { DI1: { name: "door" }, DO1: { name: "pump" } },
  ...more,
});

describe("a module's tags and guards", () => {
  let rig;
  let module;
  beforeEach(() => {
    rig = new FlowRig();
    module = rig.add("S7244", 1);
  });
  afterEach(FlowRig.stop);

  function follow(name) {
    const seen = [];
    const read = () => rig.plant.tags.read(name);
    const close = rig.plant.tags.find(name)[0].device.follow(() => {
      const { value = "unknown", pulse } = read();
      const shown = pulse ? `${pulse} ${value}` : value;
      if (shown !== seen.at(-1)) seen.push(shown);
    }, {});
    return { seen, watch: { read, close } };
  }

  it("keep the module polled while they are used, by either name, and mark a closure that only the pulse bit saw", async () => {
    await rig.start([panel()]);
    const byName = follow(" DOOR ");
    const byNode = follow("panel/di1");
    await rig.advance(500);
    module.press("DI1", 10);
    await rig.advance(500);
    for (const { seen, watch } of [byName, byNode]) {
      assert.deepEqual(seen, [false, "passing true", false]);
      watch.close();
    }
    await rig.advance(100);
    rig.transcript.clear();
    await rig.advance(5000);
    assert.deepEqual(rig.transcript.lines, []);
  });

  it("are unknown when the module is offline, or has not been read for 1.5 s", async () => {
    await rig.start([panel({ pollMs: 100 })]);
    const { seen, watch } = follow("door");
    await rig.advance(200);
    rig.clock.stall(1300);
    assert.equal(watch.read().value, false);
    rig.clock.stall(300);
    assert.match(watch.read().why.en, /not been read lately/);
    await rig.advance(200);
    seen.length = 0;
    await rig.advance(200);
    module.silent = true;
    await rig.advance(1600);
    assert.deepEqual(seen, ["unknown"]);
  });

  it("stay known through a deploy that shortens the poll period", async () => {
    await rig.start([panel({ pollMs: 5000 })], 4000);
    await rig.deploy([panel({ pollMs: 200 })]);
    assert.equal(rig.plant.tags.read("door").value, false);
  });

  it("stay known through a deploy that renames another channel, and are broken when missing, ambiguous or given by a faulty node", async () => {
    await rig.start([panel()]);
    const { seen, watch } = follow("door");
    await rig.advance(500);
    await rig.deploy([panel({ channels: { DI1: { name: "door" }, DI2: { name: "gate" } } })], "full", 500);
    assert.deepEqual(seen, [false]);
    for (const [flow, sources, words] of [
      [[panel({ channels: {} })], 0, /No channel/],
      [[panel(), panel({ id: "q", address: 2 })], 2, /2 things/],
      [[panel({ pollMs: "x" })], 1, /bad setting/],
    ]) {
      await rig.deploy(flow, "full", 500);
      assert.deepEqual([watch.read().quality, rig.plant.tags.find("door").length], ["broken", sources]);
      assert.match(watch.read().why.en, words);
    }
  });

  it("let only the guard switch its relay on, and ask it again as the frame goes out", async () => {
    await rig.start([panel({ action: "write" })]);
    const guard = {
      name: "Duty",
      fault: undefined,
      offs: 0,
      refusal: () => guard.fault,
      claim: () => new Fault("blocked", { en: "Mine.", zh: "已被占用。" }),
      switchedOff: () => guard.offs++,
      changed: () => undefined,
    };
    const relay = rig.plant.tags.find("pump")[0].output.hold(guard);
    module.setRelay("DO2", true);
    assert.equal((await rig.ask("p", { payload: { pump: true, DO2: false, DO3: true } })).code, "blocked");
    relay.switchOn();
    guard.fault = new Fault("blocked", { en: "No.", zh: "不行。" });
    await rig.clock.until(relay.written());
    assert.equal(relay.dropout, "called-off");
    assert.deepEqual(rig.transcript.writes, ["1 coils 109=0"]);
    guard.fault = undefined;
    relay.switchOff(false, false);
    relay.switchOn();
    await rig.clock.until(relay.written());
    const off = rig.send("p", { payload: { pump: false } });
    await rig.advance(28);
    assert.deepEqual([module.relay("DO1"), relay.offSince < Infinity, guard.offs], [false, false, 1]);
    await rig.clock.until(off);
    await rig.advance(50);
    assert.equal(relay.offSince < Infinity, true);
  });
});
