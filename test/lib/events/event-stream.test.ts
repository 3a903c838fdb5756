import assert from "node:assert/strict";
import { VirtualClock } from "../../../lib/base/virtual-clock";
import { EventStream, MOST_WAITING_EVENTS } from "../../../lib/events/event-stream";

describe("the stream of events", () => {
  let clock;
  let events;
  const emit = (value) => events.emit({ kind: "system", name: "test", text: { en: "", zh: "" }, value });
  function listen(hear = () => undefined) {
    const got = { values: [], faults: [] };
    const stop = events.on({
      hear: (event) => (got.values.push(event.value), hear(event)),
      failed: ({ message }) => got.faults.push(message),
    });
    return { ...got, stop };
  }
  beforeEach(() => (events = new EventStream((clock = new VirtualClock()))));

  it("gives each event its time and every field, and never in the turn that emits it", async () => {
    const heard = [];
    const { stop } = listen((event) => void heard.push(event));
    await clock.advance(7);
    emit(1);
    assert.deepEqual(heard, []);
    await clock.advance(100);
    stop();
    emit(2);
    await clock.advance(100);
    const empty = { station: "", stationIds: [], from: null, to: null, by: "" };
    assert.deepEqual(heard, [
      { time: clock.epoch + 7, kind: "system", name: "test", text: { en: "", zh: "" }, value: 1, ...empty },
    ]);
  });

  it("tells a listener once that it throws, and goes on for it and the others", async () => {
    const throwing = listen(() => assert.fail("a bug"));
    const rejecting = listen(async () => assert.fail("a bug"));
    const sound = listen();
    [1, 2, 3].forEach(emit);
    await clock.advance(100);
    for (const { values } of [throwing, rejecting, sound]) assert.deepEqual(values, [1, 2, 3]);
    assert.deepEqual(
      [throwing, rejecting, sound].map(({ faults }) => faults.length),
      [1, 1, 0],
    );
  });

  it("lets a listener that never finishes hold up nobody, and bounds what waits for it", async () => {
    const stuck = listen(() => new Promise(() => undefined));
    const sound = listen();
    for (let batch = 0; batch < 3; batch++) {
      for (let count = 0; count < MOST_WAITING_EVENTS / 2; count++) emit(count);
      await clock.advance(1000);
    }
    assert.deepEqual([stuck.values.length, sound.values.length, sound.faults], [1, 1.5 * MOST_WAITING_EVENTS, []]);
    assert.match(stuck.faults.join("\n"), /^[^\n]*too slow[^\n]*$/);
  });

  it("lets other timers run between the events of a listener that takes long", async () => {
    const { values } = listen(() => clock.stall(30));
    for (let count = 0; count < 20; count++) emit(count);
    const lateMs = [];
    for (let time = 60; time < 600; time += 100) clock.at(time, () => lateMs.push(clock.now() - time));
    await clock.advance(2000);
    assert.ok(values.length === 20 && lateMs.length === 6 && Math.max(...lateMs) <= 30, String(lateMs));
  });
});
