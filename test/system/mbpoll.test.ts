import assert from "node:assert/strict";
import { Program } from "../support/program";
import { PtyPair } from "../support/pty";
import { runSimulate } from "../support/simulate";
import { until } from "../support/until";

const COILS = "0";
const DISCRETE_INPUTS = "1";
const INPUT_REGISTERS = "3";
const HOLDING_REGISTERS = "4";
const FLOATS = "4:float";
const INTEGERS = "4:int";
const S7244 = 1;
const M7116 = 2;
const M1507 = 3;

for (const medium of ["a pty", "Modbus TCP"]) {
  describe(`mbpoll as the master of npm run simulate, over ${medium}`, () => {
    let pty: PtyPair | undefined;
    let simulator: Program;
    let target: string[];

    before(async () => {
      pty = medium === "a pty" ? await PtyPair.open() : undefined;
      simulator = runSimulate(...(pty ? ["--port", pty.far] : ["--modbus-tcp", "0"]));
      const [, port] = await simulator.prints(/^Serving .*?(\d*)\. Type/m);
      // A pty drops parity, so one setting reaches all three models.
      target = pty ? ["-m", "rtu", "-b", "9600", "-P", "none", pty.near] : ["-m", "tcp", "-p", port, "127.0.0.1"];
    });

    after(async () => {
      await simulator?.stop();
      await pty?.close();
    });

    async function mbpoll(address: number, table: string, start: number, options: string[], values: number[] = []) {
      const program = new Program("mbpoll", [
        "-1",
        "-0",
        "-B",
        "-o",
        "10",
        "-a",
        `${address}`,
        "-t",
        table,
        "-r",
        `${start}`,
        ...options,
        ...target,
        ...values.map(String),
      ]);
      if ((await program.exited) !== 0) throw new Error(program.stderr);
      return program.stdout;
    }

    async function read(address: number, table: string, start: number, count: number, ...options: string[]) {
      const printed = await mbpoll(address, table, start, ["-c", `${count}`, ...options]);
      return [...printed.matchAll(/^\[\d+\]:\s+(\S+)/gm)].map(([, value]) => Number(value));
    }

    const write = (address: number, table: string, start: number, ...values: number[]) =>
      mbpoll(address, table, start, [], values);
    const command = (line: string) => simulator.ask(line, /^ok$/m);

    it("reads the S7244's name, levels and pulse bits", async () => {
      assert.deepEqual(await read(S7244, HOLDING_REGISTERS, 11, 3), [0x5337, 0x3234, 0x3400]);
      for (const line of ["set 1 DI1 on", "set 1 DI3 on", "set 1 DI3 off"]) await command(line);
      assert.deepEqual(await read(S7244, COILS, 100, 8), [1, 0, 0, 0, 1, 0, 1, 0]);
      assert.deepEqual(await read(S7244, HOLDING_REGISTERS, 100, 8), [1, 0, 0, 0, 0, 0, 0, 0]);
    });

    it("moves the S7244's relays, one and many, and the simulator prints each move", async () => {
      await write(S7244, COILS, 108, 1);
      await write(S7244, COILS, 108, 0, 1, 0, 1);
      await write(S7244, HOLDING_REGISTERS, 110, 1);
      await simulator.prints(/^S7244@1 DO1 on\nS7244@1 DO1 off\nS7244@1 DO2 on\nS7244@1 DO4 on\nS7244@1 DO3 on$/m);
      assert.deepEqual(await read(S7244, COILS, 108, 4), [0, 1, 1, 1]);
    });

    it("stores the S7244's power-on states, which a power cycle applies", async () => {
      await write(S7244, COILS, 112, 1, 0, 0, 0);
      await command("cycle 1 0");
      assert.deepEqual(await read(S7244, COILS, 108, 8), [1, 0, 0, 0, 1, 0, 0, 0]);
    });

    it("reads the M7116's inputs as coils and as registers", async () => {
      for (const id of ["DI2", "DI9", "DI16"]) await command(`set 2 ${id} on`);
      const levels = [0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1];
      assert.deepEqual(await read(M7116, COILS, 400, 16), levels);
      assert.deepEqual(await read(M7116, HOLDING_REGISTERS, 400, 16), levels);
    });

    it("reads the M1507's inputs, scaled by a float that it wrote", async () => {
      for (const line of ["set 3 DI2 on", "set 3 AI0 5V", "set 3 AI1 8mA", "set 3 AI3 100%"]) await command(line);
      await write(M1507, FLOATS, 30226, 0.2442);
      assert.deepEqual(await read(M1507, FLOATS, 30222, 3), [1, 0, 0.2442]);
      assert.deepEqual(await read(M1507, DISCRETE_INPUTS, 0, 4), [0, 0, 1, 0]);
      await until(async () => (await read(M1507, INPUT_REGISTERS, 0, 4)).join() === "4095,1024,0,1000");
    });

    it("sets the M1507's watchdog, which fires when mbpoll has gone", async () => {
      await write(M1507, COILS, 0, 1, 1, 0, 0);
      await write(M1507, HOLDING_REGISTERS, 30000, 0, 0, 0x0e04);
      await write(M1507, INTEGERS, 30000, 200);
      await simulator.prints(/^M1507@3 DO0 off\nM1507@3 DO2 on$/m);
    });

    it("is told why a request is refused", async () => {
      await assert.rejects(read(S7244, HOLDING_REGISTERS, 120, 1), /Illegal data address/);
      await assert.rejects(read(S7244, INPUT_REGISTERS, 100, 1), /Illegal function/);
      await assert.rejects(write(M1507, HOLDING_REGISTERS, 30100, 3), /Illegal function/);
    });

    it("gets no answer from a silenced module, until it resumes", async () => {
      await command("silence 2");
      await assert.rejects(
        read(M7116, COILS, 400, 1, ...(pty ? ["-o", "0.3"] : [])),
        pty ? /timed out/ : /Target device failed to respond/,
      );
      await command("resume 2");
      assert.deepEqual(await read(M7116, HOLDING_REGISTERS, 10, 1), [2]);
    });

    it("gives a module a new address, and finds it there", async () => {
      await write(M7116, HOLDING_REGISTERS, 10, 77);
      assert.deepEqual(await read(77, HOLDING_REGISTERS, 10, 1), [77]);
    });

    if (medium === "a pty") {
      it("is served again when a pulled port returns", async () => {
        await pty?.pull();
        await simulator.prints(/Waiting for it/);
        await pty?.plug();
        await simulator.prints(/is back/);
        assert.deepEqual(await read(S7244, HOLDING_REGISTERS, 10, 1), [1]);
      });
    }
  });
}
