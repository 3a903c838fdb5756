// The lift-station example, judged by its relays.
import assert from "node:assert/strict";
import { JobSite } from "../support/job-site";

const RELAYS = { DO1: "1", DO2: "2", DO3: "horn" };
const MINUTE = 60_000;
const HOUR = 3_600_000;

describe("the lift station", () => {
  let site: JobSite;
  let moves;
  const moved = () => moves.splice(0).map(({ move }) => move);
  const pumpsMoved = () => moved().filter((move) => !move.startsWith("horn"));
  const watch = (panel, level = () => 0) =>
    panel.relayMoved.on(({ id, on }) =>
      moves.push({ move: `${RELAYS[id]} ${on ? "on" : "off"}`, at: site.clock.now(), level: level() }),
    );
  async function bothToAuto() {
    for (const pump of [1, 2]) await site.press(`lift-pump${pump}-auto`, 0);
  }
  beforeEach(() => {
    site = new JobSite("lift-station");
    moves = [];
  });
  afterEach(() => site.finish());

  describe("as it comes", () => {
    beforeEach(async () => {
      await site.startAsItComes();
      watch(site.plant.runtimes[0].simulation.moduleAt(1), () => site.plant.tags.read("wellLevel").value);
    });

    it("runs nothing before Auto, then pumps in turn from 2.5 m to 1 m, and with both in a storm", async () => {
      await site.advance(15_000);
      assert.ok(site.plant.tags.read("wellLevel").value > 2.5);
      assert.deepEqual([moved(), site.text("lift-pump1")], [[], "mode Off · off"]);
      await bothToAuto();
      await site.advance(8 * MINUTE);
      const levels = moves.slice(1).map(({ level }) => Math.round(level * 4) / 4);
      assert.deepEqual(levels, [1, 2.5, 1]);
      assert.deepEqual(moved(), ["1 on", "1 off", "2 on", "2 off"]);
      await site.press("lift-storm-on", 2 * MINUTE);
      assert.deepEqual(moved().slice(0, 2), ["1 on", "2 on"]);
      assert.deepEqual(site.logged("warn"), []);
    });

    it("starts a pump within 15 s, and the second within a minute of a storm", async () => {
      await bothToAuto();
      await site.advance(15_000);
      assert.deepEqual(moved(), ["1 on"]);
      await site.press("lift-storm-on", MINUTE);
      assert.deepEqual(moved(), ["2 on"]);
    });

    it("has buttons that break a pump and the sensor", async () => {
      await bothToAuto();
      await site.press("lift-level-start", 9000);
      await site.press("lift-pump1-breaks", 2000);
      await site.press("lift-sensor-on", 5000);
      await site.press("lift-storm-on", MINUTE);
      assert.deepEqual(pumpsMoved(), ["1 on", "1 off", "2 on", "2 off", "2 on"]);
      await site.press("lift-reset");
      assert.deepEqual([moved(), site.value("lift-pump1").latched], [["horn off"], false]);
    });
  });

  describe("on an adapter", () => {
    let panel;
    let floats;
    let well;
    let broken: Set<string>;
    function level(metres: number, ms = 4000) {
      well.setAnalog("AI0", metres / 5);
      return site.advance(ms);
    }
    function float(which: "low" | "high", up: boolean, ms = 2000) {
      floats.setInput(which === "low" ? "DI1" : "DI2", up);
      return site.advance(ms);
    }
    async function cycle(ms?: number) {
      await level(2.6, ms);
      await level(0.9);
    }
    function reset() {
      panel.press("DI3", 300);
      return site.advance(1000);
    }

    beforeEach(async () => {
      panel = site.add("S7244", 1);
      floats = site.add("M7116", 2);
      well = site.add("M1507", 3);
      broken = new Set();
      watch(panel);
      panel.relayMoved.on(({ id, on }) => {
        if (id !== "DO3") panel.setInput(id.replace("DO", "DI"), on && !broken.has(RELAYS[id]));
      });
      floats.setInput("DI1", true);
      await level(2, 0);
      await site.startOnAdapter(12_000);
      await bothToAuto();
      site.transcript.clear();
    });

    it("raises an alarm while the pumps' module is lost, and the reset button acknowledges it afterwards", async () => {
      const state = () => site.plant.blocks.list("alarm").find(({ name }) => name === "Panel lost")?.state;
      panel.silent = true;
      await site.advance(5000);
      assert.equal(state(), "unacked");
      panel.silent = false;
      await site.advance(10_000);
      await reset();
      assert.deepEqual([state(), moved()], [undefined, []]);
    });

    it("alternates, also through a restart, with one frame for each move", async () => {
      await level(2.45);
      assert.deepEqual(moved(), []);
      await level(2.55);
      await level(1.05);
      assert.deepEqual(moved(), ["1 on"]);
      await level(0.95);
      await cycle();
      await cycle();
      assert.deepEqual(
        site.transcript.writes,
        ["108=1", "108=0", "109=1", "109=0", "108=1", "108=0"].map((write) => `1 coils ${write}`),
      );
      moved();
      await site.restart();
      await cycle();
      assert.deepEqual(moved(), ["2 on", "2 off"]);
    });

    it("lets the second assist from 3.5 m down to the stop level, and never starts both at once", async () => {
      await level(3.45);
      assert.deepEqual(moved(), ["1 on"]);
      await level(3.55);
      await level(1.05);
      assert.deepEqual(moved(), ["2 on"]);
      await level(0.95);
      assert.deepEqual(moved().sort(), ["1 off", "2 off"]);
      await level(4);
      assert.ok(moves[1].at - moves[0].at > 1900, JSON.stringify(moves));
      assert.deepEqual(moved(), ["2 on", "1 on"]);
    });

    for (const [pump, other] of ["12", "21"]) {
      it(`runs pump ${pump} in Hand unless the well is dry, and leaves it out in Off`, async () => {
        await site.press(`lift-pump${pump}-hand`);
        await level(2.6);
        assert.deepEqual(moved(), [`${pump} on`]);
        await level(0.9);
        assert.deepEqual(moved(), []);
        await float("low", false);
        assert.deepEqual(moved(), [`${pump} off`]);
        await site.press(`lift-pump${pump}-off`);
        await float("low", true);
        await site.restart();
        await cycle();
        await level(4);
        assert.deepEqual(moved(), [`${other} on`, `${other} off`, `${other} on`]);
        await site.press(`lift-pump${pump}-auto`, 3000);
        assert.deepEqual(moved(), [`${pump} on`]);
      });

      it(`latches pump ${pump} when it gives no feedback, sounds the horn, and runs the other`, async () => {
        if (pump === "2") await cycle();
        moved();
        broken.add(pump);
        await level(2.6, 6000);
        const waited = moves.find(({ move }) => move === `${pump} off`).at - moves[0].at;
        assert.ok(waited >= 3000 && waited < 3300, String(waited));
        assert.equal(panel.relay("DO3"), true);
        assert.deepEqual(pumpsMoved(), [`${pump} on`, `${pump} off`, `${other} on`]);
        await level(0.9);
        await site.restart();
        await level(4);
        assert.deepEqual(pumpsMoved(), [`${other} off`, `${other} on`]);
        assert.match(site.text(`lift-pump${pump}-failed`), /unacknowledged/);
        broken.clear();
        await reset();
        assert.deepEqual(moved().sort(), [`${pump} on`, "horn off"]);
      });
    }

    it("counts each pump's hours and starts, and a deploy or a restart adds nothing", async () => {
      await cycle(3 * MINUTE);
      await level(2.6, MINUTE);
      await site.redeploy(MINUTE);
      await level(0.9);
      await cycle();
      await site.restart();
      const figures = (name: string) => [1, 2].map((pump) => site.value(`lift-pump${pump}-${name}`));
      assert.deepEqual(moved(), ["1 on", "1 off", "2 on", "2 off", "1 on", "1 off"]);
      assert.deepEqual(figures("starts"), [2, 1]);
      assert.deepEqual(
        figures("hours").map((hours) => Math.round(hours * 60)),
        [3, 2],
      );
    });

    it("starts no pump more often than it may in an hour, and lets its last run finish", async () => {
      await site.ask("lift-most", { payload: 2 });
      for (let round = 0; round < 4; round++) await cycle();
      const first = moves[0].at;
      for (const run of [0, 2, 4, 6]) assert.ok(moves[run + 1].at - moves[run].at > 3500, JSON.stringify(moves));
      assert.equal(moved().join(), "1 on,1 off,2 on,2 off,1 on,1 off,2 on,2 off");
      await site.restart();
      await level(2.6);
      assert.equal(site.text("lift-pump2"), "blocked: Pump 2 recent starts is not below 2");
      // Most of the hour passes with Node-RED stopped, which takes no polls to simulate.
      await site.shutDown();
      await site.advance(first + HOUR - 20_000 - site.clock.now());
      await site.startOnAdapter(50_000);
      assert.ok(moves[0].at >= first + HOUR - 500, JSON.stringify([first, moves]));
      assert.deepEqual(moved(), ["1 on"]);
    });

    it("works to the operator's levels and alarm limit, at once and after a restart", async () => {
      for (const [name, payload] of Object.entries({ start: 2, assist: 3, stop: 1.5, alarm: 3.8 }))
        await site.ask(`lift-${name}`, { payload });
      for (const again of [false, true]) {
        if (again) await site.restart();
        const steps = [];
        for (const metres of [1.95, 2.05, 2.95, 3.05, 3.75, 3.85, 1.55, 1.45]) {
          await level(metres);
          steps.push(["DO1", "DO2"].filter((id) => panel.relay(id)).length + (panel.relay("DO3") ? " horn" : ""));
          if (panel.relay("DO3")) await reset();
        }
        assert.deepEqual(steps, ["0", "1", "1", "2", "2", "2 horn", "2", "0"]);
      }
    });

    for (const [failure, fail] of Object.entries({
      "its loop breaks": () => well.setMilliamps("AI0", 0),
      "its module is lost": () => (well.silent = true),
      "it sticks": () => undefined,
    })) {
      it(`runs one pump on the high float, with a run-on, when the sensor fails because ${failure}`, async () => {
        fail();
        await site.advance(5000);
        assert.deepEqual(moved(), failure === "it sticks" ? [] : ["horn on"]);
        for (const pump of [1, 2]) {
          await float("high", true, 20_000);
          const fell = site.clock.now();
          await float("high", false, 15_000);
          const ranOn = moves.find(({ move }) => move === `${pump} off`).at - fell;
          assert.ok(ranOn > 10_000 && ranOn < 11_500, String(ranOn));
          assert.deepEqual(pumpsMoved(), [`${pump} on`, `${pump} off`]);
        }
      });
    }

    it("runs on the high float after a restart with the sensor's module still lost", async () => {
      well.silent = true;
      await site.shutDown();
      await float("high", true, 0);
      await site.startOnAdapter(8000);
      assert.deepEqual(pumpsMoved(), ["1 on"]);
    });

    it("says why pump 2 is off, down to the contact or the lost module", async () => {
      const answers = [];
      const ask = () => answers.push(site.text("lift-pump2"));
      await level(2);
      ask();
      await level(2.6);
      ask();
      await float("low", false);
      ask();
      await level(0.9);
      await float("low", true);
      well.setMilliamps("AI0", 0);
      await site.advance(5000);
      ask();
      well.silent = true;
      await site.advance(5000);
      ask();
      floats.silent = true;
      await site.advance(5000);
      ask();
      floats.silent = false;
      well.silent = false;
      broken.add("2");
      await level(4, 30_000);
      ask();
      assert.deepEqual(answers, [
        "off (wellLevel is not above 2.5, highFloatUp is false)",
        "off (Pump 1 runs (wellLevel is not above 3.5, highFloatUp is false))",
        "blocked: lowFloatUp is false",
        "off (wellLevel is unknown, highFloatUp is false)",
        "off (M1507 at address 3: no reply, highFloatUp is false)",
        "blocked: lowFloatUp is unknown (M7116 at address 2: no reply)",
        "latched: pump2Running · ready for a reset",
      ]);
    });
  });
});
