// Whatever a callback does while the bus chooses, sends or switches the line, only one thing is on the wire.
import assert from "node:assert/strict";
import { sleep } from "../../../lib/base/clock";
import { VirtualClock } from "../../../lib/base/virtual-clock";
import { Bus } from "../../../lib/bus/bus";
import { cancelled } from "../../../lib/bus/faults";
import { Framer } from "../../../lib/bus/framer";
import { readBusSettings } from "../../../lib/bus/settings";
import { readHoldingRegisters } from "../../../lib/modbus/request";
import { SimMeter, Wire } from "../../../lib/simulator";
import { FrameWatch } from "../../support/frame-watch";

const READ = readHoldingRegisters(0, 20);

async function openBus(switchMs = 0) {
  const clock = new VirtualClock();
  const wire = new Wire(clock);
  const adapter = wire.transport();
  const switches = { begun: 0, ended: 0 };
  const { setLine } = adapter;
  Object.assign(adapter, {
    async setLine(line) {
      switches.begun++;
      await sleep(clock, switchMs);
      await setLine(line);
      switches.ended++;
    },
  });
  const bus = new Bus(clock, readBusSettings({ port: "/dev/ttyUSB0" }).settings, () => adapter);
  const [plain, even] = (["none", "even"] as const).map((parity, index) => {
    wire.add(new SimMeter({ address: index + 1, baudRate: 9600, parity }));
    return bus.devices.trackedDeviceFor({ address: index + 1, line: { parity } });
  });
  const submit = (job = {}, device = plain) => bus.submit(device, { priority: "read", request: () => READ, ...job });
  const codes = (...tickets) =>
    clock.until(
      Promise.all(
        tickets.map(({ result }) =>
          result.then(
            () => "ok",
            ({ code }) => code,
          ),
        ),
      ),
    );
  bus.open();
  await clock.advance(10);
  return { clock, wire, adapter, bus, plain, even, switches, submit, codes, watch: new FrameWatch(wire) };
}

describe("turns on the wire", () => {
  it("stay one at a time when a job expires as another is chosen", async () => {
    const { clock, wire, submit, codes, watch } = await openBus();
    assert.deepEqual(await codes(submit({ expiresAt: clock.now() }), submit(), submit()), ["expired", "ok", "ok"]);
    assert.deepEqual([watch.wrongs, wire.stats.requests], [[], 2]);
  });

  it("stay one at a time when a job submits another as it is asked for its request", async () => {
    const { wire, submit, codes, watch } = await openBus();
    let second;
    const first = submit({ request: () => ((second ??= submit()), READ) });
    assert.deepEqual([await codes(first), await codes(second)], [["ok"], ["ok"]]);
    assert.deepEqual([watch.wrongs, wire.stats.requests], [[], 2]);
  });

  it("are not given to a job that withdraws itself as it is asked for its request", async () => {
    const { wire, submit, codes } = await openBus();
    const ticket = submit({ request: () => (ticket.withdraw(cancelled()), READ) });
    assert.deepEqual(await codes(ticket, submit()), [cancelled().code, "ok"]);
    assert.equal(wire.stats.requests, 1);
  });

  it("start no frame and no second switch while the line is being switched", async () => {
    const { clock, wire, even, switches, submit, codes } = await openBus(300);
    const unfinished = [];
    wire.frames.on(({ from }) => from === "master" && unfinished.push(switches.begun - switches.ended));
    const tickets = [submit({ expiresAt: clock.now() }), submit({}, even)];
    tickets[0].result.catch(() => undefined);
    await clock.advance(50);
    assert.deepEqual(await codes(...tickets, submit({ priority: "urgent" }, even)), ["expired", "ok", "ok"]);
    assert.deepEqual([unfinished, switches.begun], [[0, 0], 1]);
  });

  it("wait for a reply that was on its way when the connection was lost and came back", async () => {
    const { clock, wire, adapter, submit, codes } = await openBus();
    const ticket = submit({ patient: true });
    await clock.advance(20);
    adapter.unplug();
    await clock.advance(1);
    adapter.plug();
    assert.deepEqual(await codes(ticket), ["ok"]);
    assert.deepEqual([wire.stats.collisions, adapter.connections], [0, 2]);
  });

  it("end with the frame that is on the wire when the bus closes", async () => {
    const { clock, wire, bus, submit, codes } = await openBus();
    const outcomes = [submit(), submit()].map(({ result }) => ({ result: result.catch((fault) => fault) }));
    await clock.advance(5);
    await clock.until(bus.close());
    const [first, second] = await Promise.all(outcomes.map(({ result }) => result));
    assert.deepEqual([first.length, second.code, await codes(submit())], [40, cancelled().code, [cancelled().code]]);
    assert.deepEqual([wire.stats.requests, clock.pendingTimers], [1, 0]);
  });

  it("cannot be got round, since the framer refuses a second frame", async () => {
    const { clock, bus, plain } = await openBus();
    const written = [];
    const framer = new Framer(clock, false, async (bytes) => void written.push(bytes), bus.trace);
    const send = () => framer.send(plain, READ, { startAt: 0, waitMs: 100 }, () => undefined);
    send();
    assert.throws(send, /another was on the wire/);
    assert.equal(written.length, 1);
  });
});
