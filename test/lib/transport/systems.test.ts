// No Windows, macOS or USB adapter runs these. Each trait is emulated from the source of serialport's binding.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { closeSync, constants, mkdirSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { VirtualClock } from "../../../lib/base/virtual-clock";
import { askForLowLatency } from "../../../lib/transport/low-latency";
import { SerialConnection } from "../../../lib/transport/serial-connection";
import { promptHandle } from "../../../lib/transport/windows-handle";
import { FakeSerialDriver, never } from "../../support/fake-serial-driver";

const NONE = { baudRate: 9600, parity: "none" } as const;
const EVEN = { baudRate: 9600, parity: "even" } as const;

describe("a serial port", () => {
  let clock;
  let folder;
  let losses;

  beforeEach(() => {
    clock = new VirtualClock();
    folder = mkdtempSync(join(tmpdir(), "rs485-"));
    losses = 0;
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  function connect(driver, { data = () => undefined as unknown, ownClock = clock } = {}) {
    const events = { data, lost: () => void losses++ };
    const context = { device: "port", driver, clock: ownClock, events, released: () => undefined };
    return clock.until(SerialConnection.open(context, NONE));
  }

  describe("on Windows, emulated", () => {
    it("rides out a port that is still busy just after it was closed for a change of parity", async () => {
      const driver = new FakeSerialDriver(clock, "windows");
      const connection = await connect(driver);
      driver.openError = "Opening COM3: Access denied";
      clock.at(clock.now() + 100, () => (driver.openError = undefined));
      await clock.until(connection.setLine(EVEN));
      await clock.until(connection.write(Uint8Array.of(1)));
      assert.deepEqual([driver.sent, losses], [["01 at 9600 even"], 0]);
    });

    /** With Node.js 26.4, what awaits a read or a write runs only once a timer has fired after the binding's callback. */
    async function exchangesInASecond(wrap) {
      const stalled = [];
      let timerIsOwed = false;
      let exchanges = 0;
      const ownClock = {
        now: () => clock.now(),
        at: (time, action) =>
          clock.at(time, () => {
            timerIsOwed = false;
            for (const resume of stalled.splice(0)) resume();
            action();
          }),
      };
      const stall = async (promise) => {
        const result = await promise;
        if (timerIsOwed) await new Promise((resume) => stalled.push(resume));
        return result;
      };
      const callBack = (ms, callback, ...result) =>
        clock.at(clock.now() + ms, () => {
          timerIsOwed = true;
          callback(null, ...result);
        });
      let reader;
      const native = {
        read: (_fd, _buffer, _offset, _length, callback) => (reader = callback),
        write(_fd, _bytes, callback) {
          callBack(8, callback);
          callBack(24, (...result) => reader(...result), 7);
        },
      };
      const bindings = {
        fd: 3,
        read: (buffer) =>
          new Promise((done) => native.read(3, buffer, 0, 1, (_, bytesRead) => done({ buffer, bytesRead }))),
        write: (bytes) => new Promise((done) => native.write(3, bytes, done)),
        getBaudRate: async () => NONE,
      };
      const handle = wrap(bindings, native, ownClock);
      const open = async () => ({
        ...handle,
        read: (...args) => stall(handle.read(...args)),
        write: (bytes) => stall(handle.write(bytes)),
      });
      const ask = () => void connection.write(Uint8Array.of(1));
      const connection = await connect({ open }, { ownClock, data: () => (exchanges++, ask()) });
      ask();
      await clock.advance(1000);
      return exchanges;
    }

    it("is slow through the binding's own promises", async () => {
      assert.ok((await exchangesInASecond((handle) => handle)) <= 2);
    });

    it("runs at the full rate through ours", async () => {
      assert.equal(await exchangesInASecond(promptHandle), 41);
    });

    it("passes on the binding's errors, and leaves a closed handle alone", async () => {
      const handle = { fd: 3 };
      const port = promptHandle(handle, { write: (_fd, _bytes, done) => done(new Error("Aborted")) }, clock);
      await assert.rejects(clock.until(port.write(Buffer.of(1))), /Aborted/);
      handle.fd = null;
      await assert.rejects(clock.until(port.write(Buffer.of(1))), /closed/);
    });
  });

  describe("on macOS, emulated, where getBaudRate always throws", () => {
    for (const [name, gone] of [
      ["is not called lost when it refuses a line", 0],
      ["is called lost when it is gone", 1],
    ] as const) {
      it(name, async () => {
        execFileSync("mkfifo", [join(folder, "port")]);
        const fd = openSync(gone ? "/dev/null" : join(folder, "port"), constants.O_RDWR | constants.O_NONBLOCK);
        const getBaudRate = () => Promise.reject(new Error("System baud rate check not implemented on this platform"));
        const connection = await connect({
          open: async () => ({ fd, poller: { once: never }, getBaudRate }),
          setLine: () => Promise.reject(new Error("Resource busy")),
        });
        await assert.rejects(clock.until(connection.setLine(EVEN)), /busy/);
        closeSync(fd);
        assert.equal(losses, gone);
      });
    }
  });

  describe("on Linux", () => {
    /** The port is /dev/null, whose device number is 1:3. */
    async function ask(answer = async () => undefined) {
      const asked = [];
      await askForLowLatency("/dev/null", { set: (options) => (asked.push(options), answer()) }, folder);
      return asked;
    }

    it("is asked for low latency, with DTR and RTS on as opening left them", async () => {
      assert.deepEqual(await ask(), [{ lowLatency: true, dtr: true, rts: true, brk: false }]);
    });

    it("may refuse that", async () => {
      assert.equal((await ask(() => Promise.reject(new Error("Inappropriate ioctl for device")))).length, 1);
    });

    it("is left alone if it is a UART, whose RTS may switch the RS-485 transmitter", async () => {
      mkdirSync(join(folder, "1:3"));
      writeFileSync(join(folder, "1:3", "uartclk"), "48000000");
      assert.deepEqual(await ask(), []);
    });
  });
});
