import assert from "node:assert/strict";
import { assertWhole, breaks } from "./compare";

describe("the comparison with a release", () => {
  const recorded = {
    payload: { state: "acked", on: false, value: 3.5, firstOut: null, blockedBy: ["stop"] },
    reason: "stop is false",
    timestamp: 1,
    rs485: { from: "a" },
    hints: [{ code: "gap" }],
  };
  const withPayload = (more) => ({ payload: { ...recorded.payload, ...more } });

  it("allows new keys, other words, other times and more hints", () => {
    const hints = [{ code: "noise" }, { code: "gap", text: "" }];
    const now = { ...withPayload({ extra: 1 }), reason: "Stop is open", timestamp: 2, rs485: {}, hints, extra: 1 };
    assert.deepEqual(breaks(recorded, now), []);
  });

  it("allows only new keys in what a user has stored", () => {
    assertWhole(recorded, { ...recorded, extra: 1 });
    assert.throws(() => assertWhole(recorded, { ...recorded, reason: "Stop is open" }), /reason was/);
    assert.throws(() => assertWhole(recorded, { ...recorded, hints: [{ code: "noise" }, { code: "gap" }] }), /hints/);
  });

  const changes = {
    "a lost key": withPayload({ on: undefined }),
    "a lost key that was null": withPayload({ firstOut: undefined }),
    "another state": withPayload({ state: "acknowledged" }),
    "another boolean": withPayload({ on: true }),
    "another reading": withPayload({ value: 35 }),
    "a longer list": withPayload({ blockedBy: ["stop", "stop"] }),
    "a time of another type": { timestamp: "1" },
    "an empty reason": { reason: "" },
    "a lost stamp": { rs485: undefined },
    "a lost hint": { hints: [{ code: "noise" }] },
  };
  for (const [what, change] of Object.entries(changes)) {
    it(`finds ${what}`, () => assert.equal(breaks(recorded, { ...recorded, ...change }).length, 1));
  }
});
