// What an M7116 has shown of its coil bytes is kept, and is used only for that module.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { silenceMs } from "../../lib/base/line";
import { FlowRig } from "../support/flow-rig";

const NODE = { id: "n", type: "m7116-di", address: 2 };
const COILS = "2 read 400+32 by 1";
const REGISTERS = "2 read 400+32 by 3";

describe("an M7116's byte order", () => {
  let rig;
  let module;
  afterEach(FlowRig.stop);
  const path = () => join(rig.userDir, "rs485-io-state.json");
  async function learn(readings = {}, flow: object[] = [NODE], options = {}) {
    rig = new FlowRig(options);
    module = rig.add("M7116", 2, { readings });
    await rig.start(flow);
    module.press("DI1", 1500);
    await rig.advance(3000);
  }
  async function polls() {
    rig.transcript.clear();
    await rig.advance(2000);
    return [...new Set(rig.transcript.to(2).map(({ line, fn }) => `${line} by ${fn}`))];
  }
  async function closedBy(id, ms) {
    rig.sent("n").length = 0;
    module.press(id, ms);
    await rig.advance(ms + 1000);
    return rig.payloads("n").flatMap((payload) => Object.keys(payload).filter((key) => payload[key]));
  }
  const breaks = {
    "a restart": async (meanwhile = () => undefined) => {
      await rig.shutDown();
      meanwhile();
      await rig.start([NODE]);
    },
    "an outage": async (meanwhile = () => undefined) => {
      module.silent = true;
      await rig.advance(4000);
      meanwhile();
      module.silent = false;
      await rig.advance(4000);
    },
  };
  function replace(coilBytes, firstAddress = 2) {
    rig.wire.remove(module);
    module = rig.add("M7116", firstAddress, { readings: { coilBytes } });
    module.address = 2;
  }

  for (const [name, interrupt] of Object.entries(breaks)) {
    for (const pulseBit of ["latched", "level"]) {
      it(`is kept through ${name}, where the pulse bit is ${pulseBit}`, async () => {
        await learn({ coilBytes: "reversed", pulseBit });
        await interrupt();
        assert.deepEqual(await polls(), [COILS]);
        assert.deepEqual(await closedBy("DI3", pulseBit === "latched" ? 10 : 300), ["DI3"]);
      });
    }
    for (const [what, firstAddress, coilBytes] of [
      ["firmware", 2, "pairs-swapped"],
      ["serial number", 7, "standard"],
    ] as const) {
      it(`is found out anew for a module with another ${what} after ${name}`, async () => {
        await learn();
        await interrupt(() => replace(coilBytes, firstAddress));
        assert.deepEqual(await polls(), [REGISTERS]);
        assert.deepEqual([await closedBy("DI3", 10), await closedBy("DI12", 1500)], [["DI3"], ["DI12"]]);
        await interrupt();
        assert.deepEqual([await polls(), await closedBy("DI3", 10)], [[COILS], ["DI3"]]);
      });
    }
  }

  it("is checked when the module may have been replaced between two slow polls", async () => {
    await learn();
    await rig.deploy([{ ...NODE, pollMs: 60_000 }], "full", 1000);
    replace("pairs-swapped");
    module.setInput("DI3", true);
    await rig.advance(61_000);
    const { DI3, DI11 } = rig.payloads("n").at(-1);
    assert.deepEqual([DI3, DI11], [true, false]);
  });

  it("is not used when its entry is faulty, and that latches nothing", async () => {
    await learn();
    await rig.shutDown();
    writeFileSync(path(), readFileSync(path(), "utf8").replace('["standard"]', '["standard",7]'));
    await rig.start([NODE, { id: "a", type: "io-alarm", name: "a", source: "x" }]);
    assert.deepEqual(await polls(), [REGISTERS]);
    assert.doesNotMatch(rig.logged().join(), /stored state/);
  });

  it("is stored with no reserve beside it", async () => {
    await learn();
    await rig.shutDown();
    assert.deepEqual(readdirSync(rig.userDir), ["rs485-io-journal", "rs485-io-state.json"]);
  });

  it("leaves a damaged file for the blocks to find", async () => {
    await learn();
    await breaks["a restart"](() => writeFileSync(path(), "{"));
    await closedBy("DI1", 1500);
    assert.deepEqual(await polls(), [COILS]);
    await rig.shutDown();
    assert.equal(readFileSync(path(), "utf8"), "{");
  });

  it("lets one idle module of each model fit in 65% of the wire after a restart", async () => {
    await learn();
    await rig.shutDown();
    rig.add("S7244", 1);
    rig.add("M1507", 3);
    await rig.start(
      [NODE, { id: "s", type: "s7244-io", address: 1 }, { id: "m", type: "m1507-aio", address: 3 }],
      5000,
    );
    let busyMs = 0;
    rig.wire.frames.on(({ at, endsAt, line }) => void (busyMs += endsAt - at + silenceMs(line)));
    rig.transcript.clear();
    await rig.advance(10_000);
    assert.deepEqual(
      [1, 2, 3].map((address) => rig.transcript.to(address).length),
      [50, 50, 150],
    );
    assert.ok(busyMs <= 6500, `${busyMs} ms`);
  });
});
