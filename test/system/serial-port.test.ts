import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Line } from "../../lib/base/line";
import { systemClock } from "../../lib/base/system-clock";
import { SerialTransport } from "../../lib/transport/serial";
import { openHandles, openPtys } from "../support/handles";
import { Program } from "../support/program";
import { PtyPair } from "../support/pty";
import { TransportLog } from "../support/transport-log";
import { until } from "../support/until";

const N81: Line = { baudRate: 9600, parity: "none" };
const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));

describe("the serial transport, through serialport on a pty", () => {
  let pty: PtyPair;
  let ptysAtStart: number;
  let cleanUps: (() => Promise<unknown>)[];

  beforeEach(async () => {
    ptysAtStart = openPtys();
    cleanUps = [];
    pty = await PtyPair.open();
  });

  afterEach(async () => {
    await Promise.all(cleanUps.map((cleanUp) => cleanUp()));
    await pty.close();
    assert.equal(openPtys(), ptysAtStart, "a handle has leaked");
  });

  function open(path: string, name = "Bus", line = N81) {
    const transport = new SerialTransport({ path, owner: () => name, clock: systemClock });
    const log = new TransportLog();
    cleanUps.push(() => transport.close());
    transport.open(line, log);
    return { transport, log };
  }

  type End = ReturnType<typeof open>;

  async function carries(from: End, to: End) {
    await Promise.all([from.log.reaches("up"), to.log.reaches("up")]);
    to.log.received = Buffer.alloc(0);
    await from.transport.write(EVERY_BYTE);
    await to.log.until(() => to.log.received.subarray(-EVERY_BYTE.length).equals(EVERY_BYTE));
  }

  /** Another process, which opens the port with serialport as other Node-RED nodes do. */
  function otherProgram(baudRate: number) {
    const script = `new (require(process.argv[1]).SerialPort)({ path: process.argv[2], baudRate: ${baudRate} }, (error) => console.log(error?.message ?? "open"));
      process.stdin.resume();`;
    const program = new Program(process.execPath, ["-e", script, require.resolve("serialport"), pty.near]);
    cleanUps.push(() => program.stop());
    return program;
  }

  const baudRateNow = () => Number(execFileSync("stty", ["-F", pty.near, "speed"], { encoding: "utf8" }));

  it("carries every byte unchanged, both ways", async () => {
    const near = open(pty.near);
    const far = open(pty.far);
    await carries(near, far);
    await carries(far, near);
    assert.deepEqual([near.log.received, far.log.received], [EVERY_BYTE, EVERY_BYTE]);
  });

  it("reports a missing port with its remedy, keeps no write for it, and connects when it appears", async () => {
    await pty.pull();
    const near = open(pty.near);
    const far = open(pty.far);
    await near.log.reaches("port-missing");
    assert.match(near.log.faults[0].message, /--device/);
    await assert.rejects(near.transport.write(Buffer.from("stale")), { code: "port-missing" });
    await pty.plug();
    await carries(near, far);
    assert.deepEqual([near.log.events, far.log.received], [["port-missing", "up"], EVERY_BYTE]);
  });

  it("tells a file that is no serial port from a missing one, and keeps no handle on it", async () => {
    const path = join(realpathSync(pty.folder), "notes.txt");
    writeFileSync(path, "");
    const { transport, log } = open(path);
    await until(() => log.state);
    await transport.close();
    assert.deepEqual([log.events, openHandles().filter((target) => target === path)], [["port-failed"], []]);
  });

  it("waits for a port that another process has locked, and leaves that one's line alone", async () => {
    const other = otherProgram(38400);
    await other.prints(/^open/);
    const near = open(pty.near);
    await near.log.reaches("port-locked");
    assert.equal(baudRateNow(), 38400);
    await other.stop();
    await carries(near, open(pty.far));
    assert.deepEqual([near.log.events, baudRateNow()], [["port-locked", "up"], 9600]);
  });

  it("refuses a second bus on the same device, naming the first, until the first lets go", async () => {
    const first = open(realpathSync(pty.near), "Pump house");
    const second = open(pty.near, "Gate", { baudRate: 19200, parity: "even" });
    await Promise.all([first.log.reaches("up"), second.log.reaches("port-locked")]);
    assert.match(second.log.faults[0].message, /already belongs to the bus "Pump house"/);
    assert.deepEqual([baudRateNow(), openPtys() - ptysAtStart], [9600, 1]);
    await first.transport.close();
    await carries(second, open(pty.far));
  });

  for (const traffic of ["while idle", "under traffic"]) {
    it(`lets go of a port that is pulled ${traffic}, and finds it again under the same path`, async () => {
      const near = open(pty.near);
      const far = open(pty.far);
      for (let round = 0; round < 5; round++) {
        await carries(near, far);
        const chatter = [near, far].map(async ({ transport }) => {
          while (
            traffic === "under traffic" &&
            (await transport.write(Buffer.of(1, 2, 3)).then(
              () => true,
              () => false,
            ))
          )
            await sleep(1);
        });
        await sleep(round);
        await pty.pull();
        await Promise.all(chatter);
        await until(() => near.log.state !== "up" && far.log.state !== "up" && openPtys() === ptysAtStart);
        // Another pair takes the freed numbers, so the path leads to another device when it returns.
        const usurper = await PtyPair.open();
        cleanUps.push(() => usurper.close());
        await pty.plug();
      }
      await carries(far, near);
      assert.deepEqual(
        near.log.events.filter((event) => event !== "port-missing").join(" "),
        `${"up port-lost ".repeat(5)}up`,
      );
    });
  }

  it("is opened and closed 200 times, in mid-open and mid-write too, with no lock error and no leaked handle", async () => {
    const far = open(pty.far);
    await far.log.reaches("up");
    const handles = openHandles().length;
    const faults = [];
    for (let round = 0; round < 200; round++) {
      const { transport, log } = open(pty.near);
      if (round % 4 === 1) await sleep(round % 3);
      if (round % 4 >= 2) await until(() => log.state);
      if (round % 4 === 3)
        void Promise.allSettled([
          transport.setLine({ baudRate: 19200, parity: "even" }),
          transport.write(Buffer.of(round)),
        ]);
      // A redeploy need not wait for the old bus before it starts the new one.
      const closed = transport.close();
      if (round % 8 < 4) await closed;
      faults.push(log.faults);
    }
    const last = open(pty.near);
    await carries(last, far);
    await last.transport.close();
    assert.deepEqual([faults.flat(), openHandles().length], [[], handles]);
    await otherProgram(9600).prints(/^open/);
  });

  it("switches its line without closing, and keeps its lock", async () => {
    const near = open(pty.near);
    const far = open(pty.far);
    await carries(near, far);
    const handles = openHandles().length;
    for (let round = 0; round < 200; round++)
      await near.transport.setLine({ baudRate: 9600, parity: round % 2 ? "none" : "even" });
    await near.transport.setLine({ baudRate: 115200, parity: "even" });
    assert.deepEqual([baudRateNow(), openHandles().length], [115200, handles]);
    await otherProgram(115200).prints(/Cannot lock port/);
    await carries(far, near);
    assert.deepEqual(near.log.events, ["up"]);
  });

  it("hands over bytes that came while the event loop was blocked, before a second turn of timers", async () => {
    const near = open(pty.near);
    const far = open(pty.far);
    await carries(near, far);
    void far.transport.write(Buffer.from("reply"));
    // Blocks until the bytes wait in the port, without taking them.
    execFileSync("bash", ["-c", 'until read -t 0; do sleep 0.01; done <"$0"', pty.near]);
    await sleep(0).then(() => new Promise(setImmediate));
    assert.equal(near.log.received.toString(), "reply");
  });
});
