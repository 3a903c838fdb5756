import assert from "node:assert/strict";
import { TransportLog } from "../../support/transport-log";
import { E81, framed, N81, openWire, toHex } from "./rig";

const READ_S7244 = "01 01 006C 0001";
const READ_M1507 = "02 01 0000 0001";

async function mixedWire(...settings: Parameters<typeof openWire>) {
  const rig = await openWire(...settings);
  rig.add("S7244", 1);
  rig.add("M1507", 2);
  const answering = async () => `${(await rig.ask(READ_S7244)) && "S7244"}${(await rig.ask(READ_M1507)) && "M1507"}`;
  return { ...rig, answering };
}

describe("simulated adapter", () => {
  it("switches its line while open, and counts only real switches", async () => {
    const { wire, transport, events, answering } = await mixedWire();
    for (const line of [N81, E81, E81]) await transport.setLine?.(line);
    assert.deepEqual(
      [await answering(), wire.stats.lineSwitches, events, transport.reconnect],
      ["M1507", 1, ["up"], undefined],
    );
  });

  it("can echo each request, with or without a module", async () => {
    const { exchange } = await mixedWire(N81, { echo: true });
    assert.equal(await exchange(framed(READ_S7244)), `${toHex(framed(READ_S7244))} ${toHex(framed("01 01 01 00"))}`);
    assert.equal(await exchange(framed("09 05 0000 FF00")), toHex(framed("09 05 0000 FF00")));
  });

  it("can accept a parity and ignore it", async () => {
    const { transport, answering } = await mixedWire(E81, { ignoresParity: true });
    await transport.setLine?.(E81);
    assert.equal(await answering(), "S7244");
  });

  it("can refuse to switch, and works on with its old line", async () => {
    const { transport, answering } = await mixedWire(N81, { cannotSwitchLine: true });
    await transport.setLine?.(N81);
    await assert.rejects(async () => transport.setLine?.(E81), { code: "line-unsupported" });
    assert.equal(await answering(), "S7244");
  });

  it("can be a gateway, with a line of its own and a connection to make anew", async () => {
    const { clock, transport, events, answering } = await mixedWire(N81, { gateway: E81 });
    transport.reconnect?.();
    await clock.advance(0);
    assert.deepEqual(
      [transport.setLine, events, transport.connections, await answering()],
      [undefined, ["up", "port-lost", "up"], 2, "M1507"],
    );
  });

  it("loses the reply and refuses writes while unplugged, and keeps none for later", async () => {
    const { clock, wire, transport, events, heard } = await mixedWire();
    await transport.write(framed(READ_S7244));
    transport.unplug();
    assert.deepEqual(events, ["up"], "the listener is not called from inside a method");
    await assert.rejects(transport.write(framed(READ_S7244)), { code: "port-lost" });
    await clock.advance(100);
    transport.plug();
    await clock.advance(100);
    assert.deepEqual([events, heard, wire.stats.requests], [["up", "port-lost", "up"], [], 1]);
  });

  it("comes up with the line last asked for while it was unplugged, as a serial port does", async () => {
    const { clock, transport, answering } = await mixedWire();
    transport.unplug();
    await assert.rejects(async () => transport.setLine?.(E81), { code: "port-lost" });
    transport.plug();
    await clock.advance(0);
    assert.equal(await answering(), "M1507");
  });

  it("reports an adapter that is unplugged from the start", async () => {
    const { clock, wire } = await openWire();
    const transport = wire.transport();
    const log = new TransportLog();
    transport.unplug();
    transport.open(N81, log);
    await clock.advance(0);
    assert.deepEqual([log.events, transport.isOpen], [["port-lost"], false]);
  });

  it("connects once, however often it is plugged in", async () => {
    const { clock, transport, events } = await openWire();
    transport.plug();
    await clock.advance(0);
    assert.deepEqual([events, transport.connections], [["up"], 1]);
  });

  it("tells its listener nothing after it is closed", async () => {
    const { clock, transport, events, heard } = await mixedWire();
    await transport.write(framed(READ_S7244));
    transport.unplug();
    await transport.close();
    transport.plug();
    await clock.advance(100);
    assert.deepEqual([events, heard, transport.isOpen], [["up"], [], false]);
  });
});
