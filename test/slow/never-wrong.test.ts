import assert from "node:assert/strict";
import fc from "fast-check";
import { Chaos, mishap } from "../support/chaos";
import { seeded } from "../support/effort";
import { FlowRig } from "../support/flow-rig";

const UNITS = [
  {
    model: "S7244",
    type: "s7244-io",
    firstCoil: 108,
    first: 1,
    inputsFunction: 1,
    channels: { DO4: { pulseMs: 60_000 } },
  },
  { model: "S7244", type: "s7244-io", firstCoil: 108, first: 1, inputsFunction: 1 },
  { model: "M1507", type: "m1507-aio", firstCoil: 0, first: 0, inputsFunction: 2 },
];

/** A polled value may be this old: a cycle of three requests, each with its retries, behind the other modules'. */
const POLL_AGE_MS = 6000;

/** A node that does not poll reports a short closure with its next message. */
const CLOSURE_KEPT_MS = 10_000;

const flowOf = (round) =>
  UNITS.flatMap(({ type, channels }, unit) => [
    { id: `poll${unit}`, type, address: unit + 1, pollMs: 150, channels },
    { id: `read${unit}`, type, address: unit + 1, pollMs: 86_400_000 },
    { id: `write${unit}`, type, address: unit + 1, action: "write", name: `round ${round}` },
  ]);

const unit = fc.nat(UNITS.length - 1);
const step = fc.tuple(
  fc.oneof(
    {
      weight: 6,
      arbitrary: fc.record({
        do: fc.constant("command"),
        unit,
        relays: fc.array(fc.tuple(fc.nat(3), fc.boolean()), { minLength: 1, maxLength: 3 }),
      }),
    },
    { weight: 3, arbitrary: fc.record({ do: fc.constant("read"), unit }) },
    { weight: 3, arbitrary: fc.record({ do: fc.constant("flip"), unit, input: fc.nat(3) }) },
    {
      weight: 4,
      arbitrary: fc.record({ do: fc.constant("mishaps"), mishaps: fc.array(mishap, { minLength: 1, maxLength: 5 }) }),
    },
    {
      weight: 1,
      arbitrary: fc.record({ do: fc.constantFrom("silence", "power", "unplug", "stall"), unit, ms: fc.nat(3000) }),
    },
    { weight: 1, arbitrary: fc.record({ do: fc.constant("deploy"), type: fc.constantFrom("full", "nodes") }) },
  ),
  fc.oneof(fc.nat(30), fc.nat(30), fc.nat(600)),
);

/** What every terminal has really been, and since when. */
class History {
  private readonly changes = new Map<string, { at: number; value: boolean }[]>();

  note(key, at, value) {
    this.changes.set(key, [...(this.changes.get(key) ?? []), { at, value }]);
  }

  held(key, value, since) {
    const changes = this.changes.get(key) ?? [];
    return (
      (changes.findLast(({ at }) => at < since)?.value ?? false) === value ||
      changes.some((change) => change.at >= since && change.value === value)
    );
  }
}

/** @param seen counts what was judged, over all runs */
async function run(steps, echo, seen) {
  const rig = new FlowRig({ adapter: { echo } });
  const { clock } = rig;
  const modules = UNITS.map(({ model }, index) => rig.add(model, index + 1));
  const chaos = new Chaos(rig.wire);
  const history = new History();
  const sent = new Map<
    object,
    { unit: number; at: number; relays?: Record<string, boolean>; outcome?; used?: boolean }
  >();
  const wrongs = [];
  modules.forEach((module, index) =>
    module.relayMoved.on(({ id, on }) => history.note(`${index} ${id}`, clock.now(), on)),
  );

  for (const module of modules) module.relayMoved.on(({ on }) => seen[on ? "ons" : "offs"]++);

  const flip = (index, input) => {
    const id = `DI${input + UNITS[index].first}`;
    modules[index].setInput(id, !modules[index].input(id));
    history.note(`${index} ${id}`, clock.now(), modules[index].input(id));
  };

  // An input flips just before each request for the inputs, so that the reply to an earlier one is plainly wrong.
  const inputsAskedAt = [0, 0, 0];
  let restless = true;
  rig.wire.frames.on(({ from, bytes: [address, fn] }) => {
    if (from !== "master" || fn !== UNITS[address - 1].inputsFunction) return;
    if (restless) flip(address - 1, 0);
    inputsAskedAt[address - 1] = clock.now() + 0.001;
  });

  // No value is delivered that the module did not hold, and no write is confirmed that it did not make.
  rig.onOutput = (id, output, msg) => {
    const since = sent.get(msg)?.at ?? clock.now() - POLL_AGE_MS;
    for (const [channel, value] of output === 1 ? Object.entries(msg.payload) : []) {
      seen.values++;
      const inputSince = value
        ? since - (id.startsWith("write") ? CLOSURE_KEPT_MS + POLL_AGE_MS : 0)
        : Math.max(since, inputsAskedAt[id.at(-1)]);
      if (
        channel.startsWith("D") &&
        !history.held(`${id.at(-1)} ${channel}`, value, channel.startsWith("DI") ? inputSince : since)
      )
        wrongs.push(`${id} gave ${channel} ${value} at ${clock.now()}`);
    }
  };

  // Each "on" that goes out belongs to a command that is still open and young. A pulse relay gets one for each at most.
  rig.wire.frames.on(({ from, bytes: [address, fn, , start, , count, , bits] }) => {
    const { firstCoil, first } = UNITS[address - 1] ?? {};
    for (let index = 0; from === "master" && fn === 15 && index < count; index++) {
      const relay = `DO${start + index - firstCoil + first}`;
      const pulses = address === 1 && relay === "DO4" && chaos.busyReplies === 0;
      const command = [...sent.values()].findLast(
        (one) =>
          one.unit === address - 1 &&
          one.relays?.[relay] &&
          !one.outcome &&
          clock.now() - one.at < 2000 &&
          !(pulses && one.used),
      );
      if ((bits >> index) & 1 && !command) wrongs.push(`a stray on for ${relay} of ${address} at ${clock.now()}`);
      if ((bits >> index) & 1 && command && pulses) command.used = true;
    }
  });

  const send = (id, index, relays?) => {
    const msg = { payload: relays };
    const record = { unit: index, at: clock.now(), relays, outcome: undefined };
    sent.set(msg, record);
    void rig.send(id, msg).then((outcome) => (record.outcome = outcome));
  };
  const later = (ms, action) => clock.at(clock.now() + ms, action);

  await rig.start(flowOf(0));
  for (const [round, [action, pauseMs]] of steps.entries()) {
    const module = modules[action.unit];
    if (action.do === "command")
      send(
        `write${action.unit}`,
        action.unit,
        Object.fromEntries(action.relays.map(([index, on]) => [`DO${index + UNITS[action.unit].first}`, on])),
      );
    if (action.do === "read") send(`read${action.unit}`, action.unit);
    if (action.do === "mishaps") chaos.pending.push(...action.mishaps);
    if (action.do === "power") module.powerCycle(action.ms);
    if (action.do === "stall") clock.stall(action.ms);
    if (action.do === "deploy") await rig.deploy(flowOf(round + 1), action.type);
    if (action.do === "flip") flip(action.unit, action.input);
    if (action.do === "silence") {
      module.silent = true;
      later(action.ms, () => (module.silent = false));
    }
    if (action.do === "unplug") {
      rig.adapter.unplug();
      later(action.ms, () => rig.adapter.plug());
    }
    await rig.advance(pauseMs);
  }
  await rig.advance(3000);
  chaos.pending = [];
  restless = false;
  await rig.advance(9000);
  assert.deepEqual(wrongs, []);

  // Each message is answered once: passed on or failed, never both.
  for (const [msg, { outcome, relays }] of sent) {
    if (!outcome.error && !relays) seen.reads++;
    if (!outcome.error && Object.values(relays ?? {}).includes(true)) seen.confirmedOns++;
    assert.equal(rig.dones.filter((done) => done.msg === msg).length, 1);
    assert.equal(rig.timesSent.get(msg) ?? 0, outcome.error ? 0 : 1);
    assert.notEqual(outcome.code, "internal", outcome.error?.message);
  }

  // At the end every node knows the truth, and a relay whose last command was "off" is off, unless the module refused that.
  modules.forEach((module, index) => {
    const { inputs, relays } = module.terminals;
    const state = rig.payloads(`poll${index}`).at(-1);
    assert.deepEqual(
      [...inputs, ...relays].map((id) => state[id]),
      [...inputs.map((id) => module.input(id)), ...relays.map((id) => module.relay(id))],
    );
    assert.deepEqual(rig.payloads(`poll${index}`, 2).at(-1), { online: true });
    for (const relay of relays) {
      const last = [...sent.values()].findLast((one) => one.unit === index && relay in (one.relays ?? {}));
      if (last?.relays[relay] === false && chaos.refusals === 0)
        assert.equal(module.relay(relay), false, `${relay} of ${index + 1} stayed on`);
    }
  });
}

describe("random commands, input changes, redeploys and faults", () => {
  it("give no wrong value, no false confirmation, no late on, and one answer to each message", async () => {
    const settings = seeded(80);
    const seen = { values: 0, reads: 0, confirmedOns: 0, ons: 0, offs: 0 };
    const story = fc.array(step, { minLength: 1, maxLength: 60, size: "max" });
    const play = (steps, echo) => run(steps, echo, seen).finally(FlowRig.stop);
    await fc.assert(fc.asyncProperty(story, fc.boolean(), play), settings);
    for (const [what, count] of Object.entries(seen)) assert.ok(count >= settings.numRuns / 2, `only ${count} ${what}`);
  }).timeout(0);
});
