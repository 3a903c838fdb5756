import assert from "node:assert/strict";
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { M1507 } from "../../../lib/devices/m1507";
import { M7116 } from "../../../lib/devices/m7116";
import { S7244 } from "../../../lib/devices/s7244";
import { Bench } from "./bench";

const ON = new Map([["DO1", true]]);

/** DO1 is switched on in the Live tab, the module falls silent, and the panel is closed. */
async function leftOn(bus = {}) {
  const bench = new Bench(bus);
  const module = bench.add("S7244", 1);
  const lease = bench.open();
  await bench.run(lease.sessionWith({ model: S7244, address: 1 }).switchRelay("DO1", true));
  module.silent = true;
  lease.end();
  await bench.clock.advance(4000);
  bench.transcript.clear();
  return { bench, module };
}

describe("an off that a module had not confirmed when it was let go", () => {
  it("is sent when the module returns, and is shown until then", async () => {
    const { bench, module } = await leftOn();
    await bench.clock.advance(600_000);
    const meanwhile = module.relay("DO1");
    const shown = bench.plant.unsentOffs?.warnings;
    module.silent = false;
    await bench.clock.advance(6000);
    assert.deepEqual([meanwhile, module.relay("DO1")], [true, false]);
    assert.deepEqual([...new Set(bench.transcript.lines)], ["1 coils 108=0"]);
    assert.match(shown[0].en, /^DO1 of S7244 at address 1 on "\/dev\/ttyUSB0" may still be on/);
    assert.deepEqual(bench.plant.unsentOffs.warnings, []);
    assert.deepEqual([bench.adapter.isOpen, bench.clock.pendingTimers], [false, 0]);
  });

  it("leaves the port free for nine tenths of the time", async () => {
    const { bench } = await leftOn();
    let open = 0;
    for (let look = 0; look < 1000; look++) {
      await bench.clock.advance(50);
      open += Number(bench.adapter.isOpen);
    }
    assert.deepEqual([bench.transcript.writes.length, open < 100], [10, true]);
  });

  it("goes over a bus that is running, also under another name of its port", async () => {
    const folder = mkdtempSync(join(tmpdir(), "rs485-alias-"));
    writeFileSync(join(folder, "port"), "");
    symlinkSync(join(folder, "port"), join(folder, "alias"));
    const { bench, module } = await leftOn({ port: join(folder, "port") });
    bench.add("M7116", 2);
    bench.settings = { ...bench.settings, port: join(folder, "alias") };
    const neighbour = await bench.deploy(M7116, { address: 2 });
    const { adapter } = bench;
    await bench.clock.advance(20_000);
    module.silent = false;
    await bench.clock.advance(6000);
    rmSync(folder, { recursive: true });
    assert.deepEqual([module.relay("DO1"), neighbour.online, bench.adapter === adapter], [false, true, true]);
  });

  it("goes before the on of a new owner, and never after it", async () => {
    const { bench, module } = await leftOn();
    module.silent = false;
    const live = await bench.deploy(S7244, { address: 1, action: "write" });
    await bench.run(live.relays.command(ON));
    await bench.clock.advance(60_000);
    assert.deepEqual(bench.transcript.writes, ["1 coils 108=0", "1 coils 108=1"]);
    assert.deepEqual(bench.plant.unsentOffs.warnings, []);
  });

  it("outlasts another look at the silent module", async () => {
    const { bench, module } = await leftOn();
    const lease = bench.open();
    lease.sessionWith({ model: S7244, address: 1 }).snapshot();
    await bench.clock.advance(8000);
    lease.end();
    await bench.clock.advance(8000);
    module.silent = false;
    await bench.clock.advance(6000);
    assert.equal(module.relay("DO1"), false);
  });

  it("is not sent to another model that the flows have at that address", async () => {
    const { bench } = await leftOn();
    const said = [];
    bench.plant.said.on(({ text }) => said.push(text.en));
    await bench.deploy(M7116, { address: 1 });
    await bench.clock.advance(20_000);
    assert.deepEqual([bench.transcript.writes, bench.plant.unsentOffs.warnings], [[], []]);
    assert.match(said.join(), /is given up, because the flows now have another model/);
  });

  it("gets one last try at a shutdown, and is tried again when flows start", async () => {
    const { bench, module } = await leftOn();
    bench.plant.apply("shutdown");
    await bench.clock.until(bench.plant.idle(), 1000);
    assert.deepEqual([bench.transcript.writes.length, bench.adapter.isOpen, bench.clock.pendingTimers], [1, false, 0]);
    module.silent = false;
    bench.plant.apply("deploy");
    await bench.clock.advance(6000);
    assert.equal(module.relay("DO1"), false);
  });

  it("is given up when the user says so", async () => {
    const { bench } = await leftOn();
    await bench.clock.advance(5000);
    bench.plant.unsentOffs.giveUp();
    await bench.clock.advance(60_000);
    assert.deepEqual([bench.transcript.writes.length, bench.clock.pendingTimers], [1, 0]);
  });

  it("does not let an M1507's timed-out relays come back", async () => {
    const bench = new Bench();
    const module = bench.add("M1507", 2);
    const lease = bench.open();
    const session = lease.sessionWith({ model: M1507, address: 2 });
    const hold = { onTimeout: "hold" };
    const channels = { DO0: hold, DO1: { onTimeout: "off" }, DO2: hold, DO3: hold };
    await bench.run(session.writeParameters({ watchdogMs: 2000, channels }, {}));
    await bench.run(session.switchRelay("DO0", true));
    module.silent = true;
    lease.end();
    await bench.clock.advance(4000);
    module.silent = false;
    bench.transcript.clear();
    await bench.clock.advance(6000);
    assert.deepEqual([module.relay("DO0"), bench.transcript.lines], [false, ["2 coils 0=00"]]);
  });
});
