import assert from "node:assert/strict";
import { rtuFrame } from "../../lib/modbus/crc";
import { FlowRig } from "../support/flow-rig";

const bus = (transport) => ({ id: "bus", type: "rs485-bus", transport, host: "gateway", tcpPort: 502 });
const node = (address, pollMs = 200) => ({ id: `n${address}`, type: "s7244-io", address, channel: "DI1", pollMs });
const mbap = (id, unit, pdu) => Uint8Array.of(id >> 8, id, 0, 0, 0, pdu.length + 1, unit, ...pdu);

describe("a bus behind a gateway", () => {
  let rig;
  let modules;
  let gateway;
  beforeEach(() => {
    gateway = { swallows: false, replies: (id, unit, pdu) => [mbap(id, unit, pdu)] };
    rig = new FlowRig({ adapter: { gateway: { baudRate: 9600, parity: "none" } } });
    modules = [rig.add("S7244", 1), rig.add("S7244", 2)];
  });
  afterEach(FlowRig.stop);

  /** A gateway that can go deaf until the next connection, and with `modbusTcp` converts the frames. */
  function through(modbusTcp) {
    let id;
    rig.options.through = (adapter) => ({
      open: (line, listener) =>
        adapter.open(line, {
          ...listener,
          data: (bytes) =>
            (modbusTcp ? gateway.replies(id, bytes[0], bytes.subarray(1, -2)) : [bytes]).forEach(listener.data),
        }),
      async write(bytes) {
        id = (bytes[0] << 8) | bytes[1];
        if (!gateway.swallows) await adapter.write(modbusTcp ? rtuFrame(bytes[6], bytes.subarray(7)) : bytes);
      },
      reconnect() {
        gateway.swallows = false;
        adapter.reconnect();
      },
      close: () => adapter.close(),
    });
  }

  it("reads past registration and heartbeat bytes with no retry", async () => {
    await rig.start([bus("rtu-over-tcp"), node(1, 50), { id: "d", type: "rs485-diagnostics" }], 0);
    for (let beat = 0; beat < 200; beat++) {
      rig.wire.inject(Buffer.from(beat ? "\x01\x01Q" : "REG-0001"));
      modules[0].setInput("DI1", beat >= 100);
      await rig.advance(37);
    }
    assert.deepEqual(rig.payloads("n1"), [false, true]);
    assert.equal((await rig.ask("d")).msg.payload.timeouts, 0);
  });

  it("waits longer for a first reply, and still reports a silent module within 2 s", async () => {
    modules[0].replyDelayMs = 500;
    await rig.start([bus("rtu-over-tcp"), node(1)], 1200);
    assert.deepEqual(rig.payloads("n1", 2), [{ online: true }]);
    await rig.deploy([bus("rtu-over-tcp"), node(9)], "full", 2000);
    assert.equal(rig.payloads("n9", 2).at(-1).code, "timeout");
  });

  it("never reconnects for one silent module, though the other is not polled", async () => {
    through(false);
    await rig.start([bus("rtu-over-tcp"), node(1), node(2, 0)]);
    modules[0].silent = true;
    await rig.advance(60_000);
    assert.equal(rig.adapter.connections, 1);
  });

  for (const pollMs of [200, 0]) {
    it(`reconnects when the socket swallows everything, with one module at pollMs ${pollMs}`, async () => {
      through(false);
      await rig.start([bus("rtu-over-tcp"), node(1), node(2, pollMs)], 10_000);
      gateway.swallows = true;
      await rig.advance(8000);
      assert.equal(rig.adapter.connections, 2);
      assert.deepEqual(
        rig.payloads("n1", 2).map(({ code }) => code),
        [undefined, "timeout", undefined],
      );
      assert.equal((await rig.ask("n2")).error, undefined);
    });
  }

  it("discards a Modbus TCP reply with the wrong unit or an unknown id", async () => {
    through(true);
    gateway.replies = (id, unit, pdu) => {
      const wrong = pdu.map((byte, index) => (index > 1 ? ~byte : byte));
      return [mbap(id, unit + 1, wrong), mbap(id + 100, unit, wrong), mbap(id, unit, pdu)];
    };
    await rig.start([bus("modbus-tcp"), node(1)]);
    assert.deepEqual(rig.payloads("n1"), [false]);
  });

  it("takes exception 0B for that module's timeout, and 0A for a fault of the gateway", async () => {
    through(true);
    rig.wire.onRequest = ([address]) => (address === 2 ? { exception: 0x0b } : undefined);
    await rig.start([bus("modbus-tcp"), node(1), node(2)], 3000);
    assert.deepEqual(
      [rig.payloads("n1", 2), rig.payloads("n2", 2).map(({ code }) => code)],
      [[{ online: true }], ["timeout"]],
    );
    rig.wire.onRequest = () => ({ exception: 0x0a });
    await rig.advance(1000);
    assert.equal(rig.payloads("n1", 2).at(-1).code, "gateway-fault");
    rig.wire.onRequest = undefined;
    await rig.advance(3000);
    assert.deepEqual(
      [1, 2].map((address) => rig.payloads(`n${address}`, 2).at(-1).online),
      [true, true],
    );
  });
});
