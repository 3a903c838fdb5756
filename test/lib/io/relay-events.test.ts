import assert from "node:assert/strict";
import { M1507 } from "../../../lib/devices/m1507";
import { S7244 } from "../../../lib/devices/s7244";
import { Bench, OWNER } from "../commissioning/bench";

describe("a live module's relays", () => {
  let bench;
  let events;

  beforeEach(() => {
    bench = new Bench();
    events = [];
    bench.plant.events.on({ hear: (event) => events.push(event), failed: assert.ifError });
  });

  const rows = async (kind) => {
    await bench.clock.advance(1500);
    return events.filter((event) => event.kind === kind).map(({ name, from, to, by }) => [name, from, to, by]);
  };

  async function deploy(model, id, settings = {}, more = {}) {
    const real = bench.add(model.name, 1);
    const channels = { [id]: { name: "pump", ...settings } };
    const module = await bench.deploy(model, { address: 1, pollMs: 100, channels, ...more });
    await bench.clock.advance(2000);
    const command = (on, actor) => bench.run(module.relays.command(new Map([[id, on]]), { actor }));
    return { real, module, command };
  }

  it("name who switched them, and nobody for a change that a read found", async () => {
    const { real, module, command } = await deploy(S7244, "DO1");
    await command(true, "Ann");
    await command(true, "Bob");
    module.relays.output("DO1").hold(OWNER).switchOff(false, false);
    await bench.clock.advance(200);
    real.setRelay("DO2", true);
    assert.deepEqual(await rows("relay"), [
      ["pump", false, true, "Ann"],
      ["pump", true, false, OWNER.name],
      [`DO2 of ${module.name.en}`, false, true, ""],
    ]);
  });

  it("name restore and maxOnMs", async () => {
    const { real, command } = await deploy(S7244, "DO1", { restore: true, maxOnMs: 1000 });
    await command(true, "Ann");
    await bench.clock.advance(200);
    real.setRelay("DO1", false);
    assert.deepEqual((await rows("relay")).slice(1), [
      ["pump", true, false, ""],
      ["pump", false, true, "restore"],
      ["pump", true, false, "maxOnMs"],
    ]);
  });

  it("name the watchdog for the off that follows a gap as long as the module's timeout", async () => {
    const hold = { onTimeout: "hold" };
    const channels = { DO0: { name: "pump", onTimeout: "off" }, DO1: hold, DO2: hold, DO3: hold };
    const { command } = await deploy(M1507, "DO0", {}, { watchdogMs: 2000, channels });
    await command(true, "Ann");
    await bench.clock.advance(500);
    bench.clock.stall(3000);
    assert.deepEqual((await rows("relay")).slice(1), [["pump", true, false, "watchdog"]]);
  });

  it("give one event when their module is lost, and one when it answers again", async () => {
    const { real, module } = await deploy(S7244, "DO1");
    real.silent = true;
    await bench.clock.advance(10_000);
    real.silent = false;
    await bench.clock.advance(5000);
    assert.deepEqual(await rows("device"), [
      [module.name.en, "online", "offline", ""],
      [module.name.en, "offline", "online", ""],
    ]);
  });

  it("tell tags of a confirmed write or a read before the owner, and nobody of an idle poll", async () => {
    const { real, module } = await deploy(S7244, "DO1");
    const [tag] = bench.plant.tags.find("pump");
    const told: string[] = [];
    tag.device.follow((tags) => tags.includes(tag) && told.push(`tag ${tag.read().value}`), {});
    await bench.clock.advance(500);
    const held = module.relays.output("DO1").hold({ ...OWNER, changed: () => told.push(`owner ${held.on}`) });
    const after = async (change) => {
      told.length = 0;
      await change();
      return [...told];
    };
    held.switchOn();
    assert.deepEqual(await after(() => bench.run(held.written())), ["owner false", "tag true", "owner true"]);
    const { requests } = module.device.counters;
    assert.deepEqual(await after(() => bench.clock.advance(2000)), []);
    assert.ok(module.device.counters.requests - requests >= 19);
    real.setRelay("DO1", false);
    assert.deepEqual(await after(() => bench.clock.advance(500)), ["tag false", "owner false"]);
  });
});
