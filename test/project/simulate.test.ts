import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { systemClock } from "../../lib/base/system-clock";
import { VirtualClock } from "../../lib/base/virtual-clock";
import { createSimModule, SimMeter, Wire } from "../../lib/simulator";
import { runCommand } from "../../scripts/simulate/commands";
import { readOptions } from "../../scripts/simulate/options";
import { RequestFinder } from "../../scripts/simulate/rtu";
import { serve, type Server } from "../../scripts/simulate/serve";
import { framed, toHex } from "../lib/simulator/rig";
import { hex } from "../support/manual-frames";
import { runSimulate } from "../support/simulate";
import { until } from "../support/until";

function threeModules(clock = systemClock) {
  const wire = new Wire(clock);
  const [s7244, , m1507] = (["S7244", "M7116", "M1507"] as const).map((model, index) =>
    wire.add(createSimModule(model, clock, { address: index + 1, baudRate: 115200 })),
  );
  return { wire, s7244, m1507 };
}

describe("npm run simulate", () => {
  describe("options", () => {
    const options = (line: string) => readOptions(line.split(" "));

    it("serves one module of each model to this computer alone, by default", () => {
      assert.deepEqual(readOptions([]), {
        endpoint: { kind: "modbus-tcp", host: "127.0.0.1", port: 5020 },
        modules: [
          { model: "S7244", address: 1 },
          { model: "M7116", address: 2 },
          { model: "M1507", address: 3 },
        ],
        baudRate: 9600,
        readings: {},
      });
    });

    it("takes ranges, readings, and the parity of modules that all have one", () => {
      assert.deepEqual(options("--port COM3 --baud 19200 --module m1507@30-31 --reading floatOrder=low-first"), {
        endpoint: { kind: "serial", path: "COM3", line: { baudRate: 19200, parity: "even" } },
        modules: [
          { model: "M1507", address: 30 },
          { model: "M1507", address: 31 },
        ],
        baudRate: 19200,
        readings: { floatOrder: "low-first" },
      });
    });

    for (const [line, message] of Object.entries({
      "--module S7244": /Give a model and an address, such as S7244@1/,
      "--module S7245@1": /cannot be "S7245". Give one of S7244, M7116, M1507, meter/,
      "--module M1507@32": /from 1 to 31/,
      "--module S7244@0": /from 1 to 255/,
      "--module S7244@5-4": /from 5 to 255/,
      "--module S7244@1-99999999999": /from 1 to 255/,
      "--module S7244@1-3 --module meter@2": /Two modules have the address 2/,
      "--baud fast": /--baud cannot be "fast"/,
      "--modbus-tcp 70000": /from 0 to 65535/,
      "--port a --modbus-tcp 1": /exclude each other/,
      "--port a --host b": /--host means nothing with --port/,
      "--parity even": /--parity means nothing with --modbus-tcp/,
      "--host=": /--host is empty/,
      "--port=": /--port is empty/,
      "--reading pulse=level": /Give one of coilBytes, /,
      "--reading pulseBit": /pulseBit is missing. Give one of latched, level, instant/,
      "--prot a": /'--prot'[^]*--help/,
    })) {
      it(`refuses ${line}`, () => assert.throws(() => options(line), message));
    }
  });

  describe("commands", () => {
    it("sets, presses, silences and power-cycles", async () => {
      const clock = new VirtualClock();
      const { wire, m1507 } = threeModules(clock);
      const lines = [
        "set 1 di2 ON",
        "set 1 DO4 1",
        "press 2 DI16 50",
        "silence 3",
        "set 3 AI0 25%",
        "set 3 AI1 5V",
        "set 3 AI2 16mA",
      ];
      for (const line of lines) assert.equal(runCommand(wire, line), "ok");
      assert.equal(runCommand(wire, "show"), "S7244@1: DI2 DO4\nM7116@2: DI16\nM1507@3 (silent): all off");
      for (const line of ["cycle 1", "resume 3"]) runCommand(wire, line);
      await clock.advance(100);
      assert.equal(runCommand(wire, "show"), "S7244@1: DI2\nM7116@2: all off\nM1507@3: all off");
      assert.deepEqual(
        [0, 1, 2].map((register) => m1507.peek(register)),
        [1024, 4095, 3071],
      );
    });

    for (const [line, message] of Object.entries({
      jump: /Give one of set, press/,
      "set 9 DI1 on": /No module has the address "9". Use one of 1, 2, 3, 4/,
      "set 1 D01 on": /cannot be "D01". Give one of DI1/,
      "set 1 DO1": /DO1 is missing. Give one of on, off/,
      "set 1 DO1 on now": /"now" is one word too many/,
      "set 3 AI0 12": /with its unit/,
      "press 1 DI1 long": /The time cannot be "long"/,
      "cycle 4": /The meter has no/,
    })) {
      it(`refuses "${line}", and changes nothing`, () => {
        const { wire } = threeModules(new VirtualClock());
        wire.add(new SimMeter({ address: 4, baudRate: 9600 }));
        const before = runCommand(wire, "show");
        assert.throws(() => runCommand(wire, line), message);
        assert.equal(runCommand(wire, "show"), before);
      });
    }
  });

  describe("finding requests", () => {
    const requests = ["01 01 0064 0008", "03 10 7530 0002 04 0000 07D0", "01 0F 006C 0004 01 0F"].map(framed);

    it("finds them behind noise, however the stream is cut", () => {
      const stream = Buffer.concat([hex("00 FF 01 10"), ...requests]);
      for (let cut = 0; cut <= stream.length; cut++) {
        const finder = new RequestFinder();
        assert.deepEqual(
          [stream.subarray(0, cut), stream.subarray(cut)].flatMap((piece) => finder.push(piece)).map(toHex),
          requests.map(toHex),
        );
      }
    });

    it("finds one with an unknown function, so that it can be refused", () => {
      assert.deepEqual(new RequestFinder().push(framed("01 11")).map(toHex), [toHex(framed("01 11"))]);
    });
  });

  describe("on a TCP port", () => {
    let server: Server;
    afterEach(() => server.close());

    async function client() {
      const socket = connect(server.port, "127.0.0.1");
      let received = "";
      socket.on("data", (bytes) => (received += toHex(bytes)));
      await once(socket, "connect");
      const gets = async (bytes: Uint8Array) =>
        assert.equal(await until(() => received.length >= 2 * bytes.length && received), toHex(bytes));
      return { socket, gets };
    }

    it("passes RTU frames to modules of either parity", async () => {
      server = await serve(threeModules().wire, { kind: "rtu-over-tcp", host: "127.0.0.1", port: 0 });
      const { socket, gets } = await client();
      socket.write(framed("01 03 000A 0001"));
      await gets(framed("01 03 02 0001"));
      socket.write(framed("03 01 0000 0004"));
      await gets(Buffer.concat([framed("01 03 02 0001"), framed("03 01 01 00")]));
    });

    it("takes Modbus TCP requests in turn, from clients that do not wait", async () => {
      const { wire, m1507 } = threeModules();
      server = await serve(wire, { kind: "modbus-tcp", host: "127.0.0.1", port: 0 });
      const first = await client();
      const second = await client();
      first.socket.write(
        hex("0001 0000 0006 00 05 0000 FF00  0002 0000 0006 09 03 000A 0001  0003 0000 0006 01 03 000A 0001"),
      );
      second.socket.write(hex("ABCD 0000 0006 02 03 000A 0001"));
      await first.gets(hex("0002 0000 0003 09 83 0B  0003 0000 0005 01 03 02 0001"));
      await second.gets(hex("ABCD 0000 0005 02 03 02 0002"));
      assert.equal(m1507.relay("DO0"), true, "the broadcast was carried out");
      assert.deepEqual([wire.stats.collisions, wire.stats.shortSilences], [0, 0]);
    });

    it("drops a client that sends RTU to Modbus TCP, and says why", async () => {
      const news: string[] = [];
      server = await serve(threeModules().wire, { kind: "modbus-tcp", host: "127.0.0.1", port: 0 }, (line) =>
        news.push(line),
      );
      const { socket } = await client();
      socket.write(framed("01 01 0064 0008"));
      await once(socket, "close");
      assert.match(await until(() => news[0]), /--rtu-over-tcp/);
    });

    it("exits with the cause when the port is taken", async () => {
      server = await serve(new Wire(systemClock), { kind: "modbus-tcp", host: "127.0.0.1", port: 0 });
      const script = runSimulate("--rtu-over-tcp", `${server.port}`);
      assert.equal(await script.exited, 1);
      assert.match(script.stderr, /^Cannot listen on 127.0.0.1:\d+ \(EADDRINUSE\). Another program has that port/);
    });
  });

  describe("the script", () => {
    it("prints its help", async () => {
      const script = runSimulate("--help");
      assert.equal(await script.exited, 0);
      assert.match(script.stdout, /--modbus-tcp PORT[^]*pulseBit=latched\|level\|instant[^]*silence 1/);
    });

    it("exits with the cause when the serial port is missing", async () => {
      const script = runSimulate("--port", `${__filename}.missing`);
      assert.equal(await script.exited, 1);
      assert.match(script.stderr, /^Cannot open .*missing: port not found/);
    });

    it("outlives a bad command, prints relay moves, and quits", async () => {
      const script = runSimulate("--modbus-tcp", "0");
      for (const line of ["set 1 DO9 on", "", "set 1 DO1 on", "quit"]) script.type(line);
      assert.equal(await script.exited, 0);
      assert.match(script.stderr, /^The terminal cannot be "DO9"/);
      assert.match(script.stdout, /Serving modbus-tcp on 127.0.0.1:\d+.*\nS7244@1 DO1 on\nok\n$/);
    });
  });
});
