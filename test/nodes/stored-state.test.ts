import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { writerThread } from "../../lib/store/writer-thread";
import { alarm, ControlRig, interlock, needs } from "../support/control-rig";
import { FlowRig } from "../support/flow-rig";

const LOCK = interlock({ demandTag: "want", conditions: [needs("a", "latch")] });

describe("the state file under running flows", () => {
  const { write } = writerThread;
  let saves;
  beforeEach(() => {
    saves = [];
    writerThread.write = (path, text, ...rest) => {
      saves.push(JSON.parse(text).blocks);
      return write.call(writerThread, path, text, ...rest);
    };
  });
  afterEach(async () => {
    writerThread.write = write;
    await FlowRig.stop();
  });

  it("is saved once when 500 delayed alarms rise together", async () => {
    const rig = new ControlRig();
    await rig.run(...Array.from({ length: 500 }, (_, n) => alarm({ id: `a${n}`, name: `A${n}`, onDelayMs: 1000 })));
    saves.length = 0;
    await rig.set({ a: true }, 2000);
    assert.deepEqual(
      saves.map((blocks) => Object.keys(blocks).length),
      [500],
    );
  });

  for (const latch of [false, true]) {
    it(`is seldom saved while a contact chatters under an alarm (latch: ${latch}), but at once for a trip`, async () => {
      const rig = new ControlRig();
      await rig.set({ a: true, want: true }, 0);
      await rig.run(LOCK, alarm({ source: "b", latch }));
      for (let change = 0; change < 60; change++) await rig.set({ b: change % 2 === 0 }, 400);
      assert.ok(saves.length >= 10 && saves.length <= 13, `${saves.length} saves`);
      let latchedAtOff;
      rig.relays.relayMoved.on(() => (latchedAtOff = saves.at(-1).lock?.latched));
      await rig.set({ a: false });
      assert.deepEqual([rig.moved(), latchedAtOff], [["pump on", "pump off"], true]);
    });
  }

  it("warns once of a torn draft, and latches nothing for it", async () => {
    const rig = new ControlRig();
    writeFileSync(rig.statePath, '{"version": 2, "blocks": {}, "lost": []}');
    writeFileSync(`${rig.statePath}.new`, '{"version": 2, "blocks": {"lock": {"kind": "interlock", "latched": tr');
    await rig.set({ a: true, want: true }, 0);
    await rig.run(LOCK);
    assert.deepEqual(rig.moved(), ["pump on"]);
    await rig.restart(LOCK);
    assert.deepEqual(
      rig.logged("error").map((line) => /cut short.*not latched now/.test(line)),
      [true],
    );
  });

  it("is read but not written with readOnly: true, and the nodes say so from the start", async () => {
    const rig = new ControlRig({ settings: { readOnly: true } });
    const lock = { kind: "interlock", latched: true, latchedBy: "a", firstOut: "a", demand: false, stopped: false };
    const text = JSON.stringify({ version: 2, blocks: { lock }, lost: [] });
    writeFileSync(rig.statePath, text);
    await rig.set({ a: true, want: true }, 0);
    await rig.run(LOCK, alarm({ source: "b" }));
    assert.match(rig.text(), /^state not saved · latched/);
    assert.match(rig.text("alarm"), /^state not saved/);
    await rig.tell("lock", { reset: true });
    await rig.set({ b: true });
    await rig.shutDown();
    assert.deepEqual(
      [rig.moved(), saves, readdirSync(rig.userDir), readFileSync(rig.statePath, "utf8")],
      [["pump on", "pump off"], [], ["rs485-io-state.json"], text],
    );
    assert.deepEqual(
      rig.logged("error").map((line) => line.includes("readOnly: true")),
      [true],
    );
  });
});
