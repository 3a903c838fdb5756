import assert from "node:assert/strict";
import { coreNode, FlowRig } from "../support/flow-rig";

const relay = (id, more = {}) => ({ id, type: "s7244-io", address: 1, channel: "DO1", ...more });

describe("state that comes back as a command", () => {
  let rig;
  let module;
  beforeEach(() => {
    rig = new FlowRig({ nodes: [coreNode("function/15-change")] });
    module = rig.add("S7244", 1);
  });
  afterEach(FlowRig.stop);

  /** A switch shows what `from` sends, and at a click sends its last message again with a new payload. */
  function wireSwitch(from, passThrough) {
    const widget = {
      last: {},
      click(payload = !this.last.payload, client = {}) {
        this.last = { ...this.last, ...client, payload };
        return rig.send("w", structuredClone(this.last));
      },
    };
    rig.onOutput = (id, output, msg) => {
      if (id !== from || output !== 1) return;
      widget.last = structuredClone(msg);
      if (passThrough) void rig.send("w", structuredClone(msg));
    };
    return widget;
  }

  for (const passThrough of [true, false]) {
    for (const from of ["w", "r"]) {
      describe(`from a switch fed by the ${from === "w" ? "write" : "read"} node, with pass-through ${passThrough ? "on" : "off"},`, () => {
        let widget;
        beforeEach(async () => {
          widget = wireSwitch(from, passThrough);
          await rig.start([relay("w", { action: "write", pollMs: 200 }), relay("r", { emit: "poll" })]);
        });

        it("makes no loop, and undoes no other command", async () => {
          void widget.click();
          await rig.advance(2000);
          await rig.ask("w", { payload: false });
          await rig.advance(2000);
          assert.deepEqual([rig.transcript.writes, widget.last.payload], [["1 coils 108=1", "1 coils 108=0"], false]);
        });

        it("loses no click of a quick pair", async () => {
          await rig.advance(100);
          void widget.click();
          await rig.advance(10);
          void widget.click();
          await rig.advance(2000);
          assert.deepEqual(
            [rig.transcript.writes, module.relay("DO1"), widget.last.payload],
            [["1 coils 108=1", "1 coils 108=0"], false, false],
          );
        });

        for (const first of [true, false]) {
          it(`obeys a third quick click, ${first ? "on" : "off"}, from a browser that has yet to see the first one's state`, async () => {
            const click = (payload) => widget.click(payload, { _client: { socketId: "a" } });
            await rig.ask("w", { payload: !first });
            await rig.advance(1000);
            rig.transcript.clear();
            const old = widget.last;
            void click(first);
            while (module.relay("DO1") !== first) await rig.advance(1);
            const second = { ...widget.last, rs485: old.rs485, payload: !first };
            // It overtakes the write node's answer, or crosses the read node's state on its way to the switch.
            if (from === "w") void rig.send("w", second);
            while (widget.last.rs485.id === old.rs485.id || widget.last.payload !== first) await rig.advance(1);
            if (from === "r") void rig.send("w", second);
            await rig.advance(1);
            void click(first);
            await rig.advance(3000);
            assert.deepEqual([module.relay("DO1"), widget.last.payload], [first, first]);
            assert.ok(rig.transcript.writes.length <= 3, String(rig.transcript.writes));
          });
        }

        it("writes once for a click that names its browser, and answers to that browser", async () => {
          const _client = { socketId: "a" };
          void widget.click(true, { _client });
          await rig.advance(3000);
          assert.deepEqual(rig.transcript.writes, ["1 coils 108=1"]);
          assert.deepEqual(
            rig.sent("w").flatMap((msg) => msg._client ?? []),
            [_client],
          );
        });

        it("snaps back after a refused command", async () => {
          module.silent = true;
          await rig.advance(3000);
          for (let click = 0; click < 2; click++) {
            assert.equal((await rig.clock.until(widget.click())).code, "timeout");
            await rig.advance(10);
            assert.deepEqual([widget.last.payload, widget.last.quality], [false, "bad"]);
          }
        });
      });
    }
  }

  it("is a command when it is another channel's state, or another module's", async () => {
    const other = rig.add("S7244", 2);
    await rig.start([
      relay("in", { channel: "DI1", wires: [["w"]] }),
      relay("w", { action: "write", wires: [["next"]] }),
      relay("next", { address: 2, action: "write" }),
    ]);
    module.setInput("DI1", true);
    await rig.advance(500);
    assert.deepEqual([module.relay("DO1"), other.relay("DO1")], [true, true]);
  });

  it("toggles through a change node, and a refused toggle is not tried again", async () => {
    const invert = {
      id: "not",
      type: "change",
      rules: [{ t: "set", p: "payload", pt: "msg", to: "$not(payload)", tot: "jsonata" }],
      wires: [["w"]],
    };
    await rig.start([relay("r", { pollMs: 0, wires: [["not"]] }), invert, relay("w", { action: "write" })]);
    await rig.ask("r");
    await rig.advance(500);
    assert.equal(module.relay("DO1"), true);
    rig.wire.onRequest = (frame) => (frame[1] === 15 ? { exception: 4 } : undefined);
    await rig.ask("r");
    await rig.advance(5000);
    assert.equal(rig.transcript.writes.length, 2);
  });
});
