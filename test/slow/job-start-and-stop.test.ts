import assert from "node:assert/strict";
import { RunningExample } from "../support/running-example";

let job: RunningExample;

async function clicks(...names: string[]) {
  for (const name of names) await job.click(name, 1500);
  return job.moved();
}

describe("the start-and-stop example", () => {
  const status = () => job.status("io-interlock", "Motor");
  beforeEach(async () => (job = await new RunningExample("start-and-stop").start()));
  afterEach(() => job.stop());

  it("runs from start until stop, with one write for each", async () => {
    job.transcript.clear();
    assert.deepEqual(await clicks("Press start", "Press start"), ["contactor on"]);
    assert.deepEqual(await clicks("Press stop", "Press stop"), ["contactor off"]);
    assert.deepEqual(job.transcript.writes, ["1 coils 108=1", "1 coils 108=0"]);
  });

  it("stops on a press of 150 ms on the normally closed button, which is closed again afterwards", async () => {
    job.find("rs485-sim", { action: "press", tag: "stopButton" }).pressMs = 150;
    await job.deploy();
    for (let offset = 0; offset < 100; offset += 11) {
      await job.click("Press start", 1000 + offset);
      await job.click("Press stop", 5);
      assert.deepEqual(await clicks("Press stop"), ["contactor on", "contactor off"]);
    }
  });

  it("stops when the stop button's wire is cut, and does not start against it", async () => {
    await clicks("Press start");
    job.simulation.moduleAt(2).setInput("DI2", false);
    assert.deepEqual(await clicks("Press start", "Press start"), ["contactor off"]);
    job.simulation.moduleAt(2).setInput("DI2", true);
    await job.rig.advance(1500);
    assert.deepEqual(job.moved(), []);
  });

  it("latches on an overload until it has cooled and is reset, and then waits for start", async () => {
    assert.deepEqual(await clicks("Press start", "Overload"), ["contactor on", "contactor off"]);
    assert.deepEqual(await clicks("Press reset", "Cooled down", "Press start"), []);
    assert.equal(status(), "latched: overload · ready for a reset · start refused");
    assert.deepEqual(await clicks("Press reset"), []);
    assert.deepEqual(await clicks("Press start"), ["contactor on"]);
  });

  it("does not start when the guard closes, though start was pressed before or is still held", async () => {
    assert.deepEqual(await clicks("Press start", "Open the guard"), ["contactor on", "contactor off"]);
    assert.equal(status(), "blocked: guardClosed is false");
    assert.deepEqual(await clicks("Press start", "Close the guard", "Open the guard"), []);
    job.simulation.moduleAt(2).setInput("DI1", true);
    await job.rig.advance(1000);
    assert.deepEqual(await clicks("Close the guard", "Press reset"), []);
  });

  it("runs with the guard open for the minute of a bypass, which starts nothing by itself", async () => {
    await clicks("Open the guard", "Press start");
    const since = job.rig.clock.now();
    assert.deepEqual(await clicks("Bypass guard for 1 min"), []);
    assert.deepEqual(await clicks("Press start"), ["contactor on"]);
    assert.equal(status(), "BYPASSED: guardClosed · on");
    await job.rig.advance(60_000);
    assert.deepEqual(await clicks("Press start"), ["contactor off"]);
    assert.ok(Math.abs(job.moves.at(-1).at - since - 60_000) < 100);
  });

  for (const name of ["End the bypass", "Overload", "Press stop"]) {
    it(`stops during a bypass on "${name}"`, async () => {
      assert.deepEqual(await clicks("Open the guard", "Bypass guard for 1 min", "Press start"), ["contactor on"]);
      assert.deepEqual(await clicks(name), ["contactor off"]);
    });
  }

  it("stops when the buttons' module is lost, and stays off when it is back", async () => {
    await clicks("Press start");
    for (const silent of [true, false]) {
      job.simulation.moduleAt(2).silent = silent;
      await job.rig.advance(10_000);
    }
    assert.deepEqual(job.moved(), ["contactor off"]);
    assert.deepEqual(await clicks("Press start"), ["contactor on"]);
  });

  it("runs on through a deploy, and keeps neither the run nor the bypass through a restart", async () => {
    await clicks("Bypass guard for 1 min", "Press start");
    await job.deploy();
    assert.deepEqual(job.moved(), []);
    await job.rig.shutDown();
    await job.start();
    assert.deepEqual(await clicks("Open the guard", "Press start"), ["contactor off"]);
  });
});

describe("the forward-and-reverse example", () => {
  beforeEach(async () => (job = await new RunningExample("forward-and-reverse").start()));
  afterEach(() => job.stop());

  const ENDS_OF_REVERSE = {
    "the stop button": () => job.click("Press stop"),
    'a "Reverse off" message': () => job.rig.ask(job.id("io-interlock", "Reverse"), { payload: false }),
    "the end switch": () => job.click("At the rear"),
    "an overload and its reset": async () => {
      for (const name of ["Overload", "Cooled down", "Press reset"]) await job.click(name);
    },
  };
  for (const [name, end] of Object.entries(ENDS_OF_REVERSE)) {
    for (const held of [false, true]) {
      it(`does not start forward on ${name}, though forward ${held ? "is held" : "was pressed"}`, async () => {
        assert.deepEqual(await clicks("Press reverse", "Press forward"), ["reverseRelay on"]);
        job.simulation.moduleAt(2).setInput("DI1", held);
        await job.rig.advance(500);
        await end();
        await job.rig.advance(10_000);
        assert.deepEqual(job.moved(), ["reverseRelay off"]);
        job.simulation.moduleAt(2).setInput("DI1", false);
        await job.rig.advance(500);
        assert.deepEqual(await clicks("Press forward"), ["forwardRelay on"]);
      });
    }
  }

  it("drops a press in the second in which the motor runs down", async () => {
    await clicks("Press forward");
    await job.click("Press stop", 600);
    await job.click("Press reverse", 5000);
    assert.deepEqual(job.moved(), ["forwardRelay off"]);
    assert.deepEqual(await clicks("Press reverse"), ["reverseRelay on"]);
  });

  it("takes one direction when both are pressed at once", async () => {
    await job.click("Press forward", 0);
    assert.match((await clicks("Press reverse", "Press stop")).join(), /^(\w+) on,\1 off$/);
  });

  it("stops at its end, from where it can only go back", async () => {
    assert.deepEqual(await clicks("Press forward", "At the front", "Press forward"), [
      "forwardRelay on",
      "forwardRelay off",
    ]);
    assert.deepEqual(await clicks("Press reverse", "Off the front"), ["reverseRelay on"]);
  });

  it("latches both directions on an overload", async () => {
    await clicks("Press forward");
    assert.deepEqual(await clicks("Overload", "Cooled down", "Press reverse", "Press forward", "Press reset"), [
      "forwardRelay off",
    ]);
    assert.deepEqual(await clicks("Press reverse"), ["reverseRelay on"]);
  });
});
