// Random messages through a border that holds each of them up for a random time, with deploys and killed plants.
import assert from "node:assert/strict";
import fc from "fast-check";
import { writerThread } from "../../lib/store/writer-thread";
import { CONTACTS, ControlRig, interlock, RELAYS } from "../support/control-rig";
import { seeded } from "../support/effort";

const writer = (id: string, channel: string) => ({ id, type: "s7244-io", address: 2, action: "write", channel });
const FLOW = [CONTACTS, RELAYS, writer("one", "other"), writer("two", "other"), interlock()];
const RELAY_OF = { one: "other", two: "other", lock: "pump" };

/** The life of an "on", and the time of its frame. An interlock may first wait out its relay's rest. */
const LATEST_START_MS = { other: 2050, pump: 2600 };

const step = fc.oneof(
  { weight: 12, arbitrary: fc.record({ to: fc.constantFrom("one", "two", "lock"), on: fc.boolean() }) },
  { weight: 6, arbitrary: fc.record({ waitMs: fc.constantFrom(1, 20, 300, 1500, 4000) }) },
  { weight: 1, arbitrary: fc.constant({ kill: true }) },
  { weight: 1, arbitrary: fc.constant({ deploy: true }) },
);
/** Only the last off can be judged by where the relay ends up. So half of the runs end in one that meets a kill. */
const killedOff = fc.shuffledSubarray(
  [{ to: "one", on: false }, { to: "lock", on: false }, { kill: true }, { waitMs: 2 }],
  { minLength: 4 },
);
const ending = fc.oneof(
  fc.constant([]),
  killedOff.map((last) => [{ to: "two", on: true }, { waitMs: 4000 }, ...last]),
);
const run = fc.tuple(fc.array(step, { minLength: 15, maxLength: 40 }), ending).map((parts) => parts.flat());
const delays = fc.array(fc.constantFrom(0, 0, 0, 1, 5, 40, 400, 3200), { minLength: 7, maxLength: 23 });

describe("an on", function () {
  this.timeout(600_000);
  afterEach(ControlRig.stop);

  it("never overtakes an off, and never comes late, however long the border takes", async () => {
    const seen = { ons: 0, offs: 0, expired: 0, lost: 0 };
    const property = fc.asyncProperty(run, delays, async (steps, delaysMs) => {
      let crossings = 0;
      let isSlow = false;
      const delayMs = () => (isSlow ? delaysMs[crossings++ % delaysMs.length] : 0);
      const rig = new ControlRig({ border: { separate: true, delayMs } });
      const sent = [];
      try {
        await rig.start(FLOW);
        isSlow = true;
        for (const { to, on, waitMs, kill, deploy } of steps) {
          if (to) {
            const message = { relay: RELAY_OF[to], on, at: rig.clock.now(), code: "open", endedAt: Infinity };
            sent.push(message);
            void rig
              .send(to, { payload: on })
              .then(({ code }) => Object.assign(message, { code, endedAt: rig.clock.now() }));
          }
          if (kill) writerThread["finish"]();
          if (kill) rig.border.kill();
          // It replaces one of the two writers.
          if (deploy)
            await rig.deploy(
              FLOW.map((node) => (node.id === "two" ? { ...node, name: `${sent.length}` } : node)),
              "nodes",
            );
          await rig.advance(waitMs ?? 0);
        }
        isSlow = false;
        await rig.advance(70_000);

        assert.deepEqual(
          sent.filter(({ code }) => code === "open"),
          [],
        );
        const hasWaitedForDeploy = steps.some(({ deploy }) => deploy);
        for (const [relay, id] of [
          ["pump", "DO1"],
          ["other", "DO2"],
        ]) {
          const own = sent.filter((message) => message.relay === relay);
          if (own.at(-1)?.on === false) assert.equal(rig.relays.relay(id), false, `${relay} is on after its last off`);
          for (const { at } of rig.moves.filter(({ move }) => move === `${relay} on`)) {
            // The life of a new node's message begins when its deploy has been applied.
            const isItsCause = (message) =>
              message.on &&
              message.at <= at &&
              (at - message.at <= LATEST_START_MS[relay] || (hasWaitedForDeploy && message.endedAt >= at - 600));
            assert.ok(own.some(isItsCause), `${relay} went on at ${at}, for no recent message`);
          }
        }
        seen.ons += rig.moves.filter(({ move }) => move.endsWith("on")).length;
        seen.offs += rig.moves.filter(({ move }) => move.endsWith("off")).length;
        seen.expired += sent.filter(({ code }) => code === "expired").length;
        seen.lost += sent.filter(({ code }) => code === "process-lost").length;
      } finally {
        await ControlRig.stop();
      }
    });
    await fc.assert(property, seeded(60));
    assert.ok(
      Object.values(seen).every((count) => count >= 15),
      JSON.stringify(seen),
    );
  });
});
