import assert from "node:assert/strict";
import { VirtualClock } from "../../../lib/base/virtual-clock";
import { Bus } from "../../../lib/bus/bus";
import { readBusSettings } from "../../../lib/bus/settings";
import { rtuFrame } from "../../../lib/modbus/crc";
import { readCoils } from "../../../lib/modbus/request";
import { M1507 } from "../../../lib/devices/m1507";
import { S7244 } from "../../../lib/devices/s7244";
import { EXIT_LIMIT_MS, ExitOffs, switchOffAtExit } from "../../../lib/io/outputs/exit-offs";
import { createSimModule, Wire } from "../../../lib/simulator";
import { sleepBlocking } from "../../support/sleep-blocking";
import { Transcript } from "../../support/transcript";

const offs = (model, address, ids) => ({ model, address, relays: model.channels.filter(({ id }) => ids.includes(id)) });
const OFFS = [offs(S7244, 1, ["DO1", "DO2", "DO4"]), offs(M1507, 2, ["DO3"])];
const FRAMES = ["1 coils 108=00", "1 coils 111=0", "2 coils 3=0"];

/** Two modules of different parity with all their relays on. Only the port's `sleep` lets time pass. */
async function ending({ baudRate = 9600, echo = false } = {}) {
  const clock = new VirtualClock();
  const wire = new Wire(clock);
  const modules = ["S7244", "M1507"].map((model, index) =>
    wire.add(createSimModule(model, clock, { address: index + 1, baudRate })),
  );
  for (const module of modules) for (const id of module.terminals.relays) module.setRelay(id, true);
  const adapter = wire.transport({ echo });
  const heard = [];
  adapter.open({ baudRate, parity: "none" }, { up() {}, down() {}, data: (bytes) => heard.push(bytes) });
  await clock.advance(100);
  const port = {
    setLine: (line) => Boolean(adapter.setLine(line)),
    write: (bytes) => void adapter.write(bytes),
    read: () => Buffer.concat(heard.splice(0)),
    sleep: (ms) => sleepBlocking(clock, ms),
  };
  const bus = new Bus(clock, readBusSettings({ port: "/dev/ttyUSB0", baudRate }).settings, () => adapter);
  const relays = () => {
    port.sleep(20);
    return modules.map((module) => module.terminals.relays.map((id) => Number(module.relay(id))).join(""));
  };
  /** @returns the offs that were not confirmed */
  const exit = (all = OFFS) => {
    const last = new ExitOffs(bus, port, all);
    switchOffAtExit([last]);
    return all.filter((offs) => last.endedAs("confirmed", offs).relays.length < offs.relays.length);
  };
  return { clock, modules, port, relays, transcript: new Transcript(wire), exit };
}

describe("the offs of a process that is ending", () => {
  for (const options of [{}, { baudRate: 1200 }, { baudRate: 115200 }, { echo: true }]) {
    it(`reach each module once, in its own parity, with ${JSON.stringify(options)}`, async () => {
      const { exit, relays, transcript } = await ending(options);
      assert.deepEqual([exit(), relays(), transcript.lines], [[], ["0010", "1110"], FRAMES]);
    });
  }

  it("let a reply that is on its way pass first, and keep the silence after every frame", async () => {
    for (let delayMs = 1; delayMs < 280; delayMs += 9) {
      const { exit, port, modules, transcript } = await ending();
      modules[0].replyDelayMs = delayMs;
      port.write(rtuFrame(1, readCoils(100, 12).pdu));
      assert.deepEqual([exit(), transcript.writes], [[], FRAMES]);
      // 8 and 7 characters for the read, 10 and 8 for a write, and 3.5 of silence
      const least = [18.5, 21.5, 21.5].map((characters) => (characters * 10) / 9.6 + delayMs);
      const times = transcript.requests.map(({ at }) => at);
      assert.ok(
        least.every((ms, index) => times[index + 1] - times[index] >= ms),
        `${times} with ${delayMs} ms`,
      );
    }
  });

  it("take no echo for a reply, try a silent module three times, and serve the others first", async () => {
    const { exit, modules, relays, transcript } = await ending({ echo: true });
    const [first, second, other] = FRAMES;
    modules[0].silent = true;
    assert.deepEqual([exit(), relays()], [[OFFS[0]], ["1111", "1110"]]);
    assert.deepEqual(transcript.lines, [first, other, second, first, second, first, second]);
  });

  it("give each module a try before any gets its second", async () => {
    const { exit, relays, transcript } = await ending();
    const dead = Array.from({ length: 11 }, (_, index) => offs(S7244, 10 + index, ["DO1", "DO3"]));
    assert.deepEqual([exit([...dead, OFFS[1]]), relays()], [dead, ["1111", "1110"]]);
    assert.equal(transcript.lines.indexOf(FRAMES[2]), dead.length);
  });

  it("end in bounded time, however many modules are dead", async () => {
    const { exit, clock, transcript } = await ending();
    const since = clock.now();
    const dead = Array.from({ length: 32 }, (_, index) => offs(S7244, 10 + index, ["DO1"]));
    assert.deepEqual(exit(dead), dead);
    assert.deepEqual([clock.now() - since < EXIT_LIMIT_MS + 400, transcript.writes.length > 8], [true, true]);
  });

  it("go once each where no reply can be read, and count as not confirmed", async () => {
    const { exit, port, relays, transcript } = await ending();
    port.read = undefined;
    assert.deepEqual([exit(), relays(), transcript.lines.sort()], [OFFS, ["0010", "1110"], FRAMES]);
  });

  it("are not sent with the wrong parity where it cannot be changed", async () => {
    const { exit, port, transcript } = await ending();
    port.setLine = ({ parity }) => parity === "none";
    assert.deepEqual([exit(), transcript.lines], [[OFFS[1]], FRAMES.slice(0, 2)]);
  });
});
