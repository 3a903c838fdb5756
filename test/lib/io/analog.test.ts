import assert from "node:assert/strict";
import fc from "fast-check";
import { analogValue, scalingOf, shareOfSpan } from "../../../lib/io/inputs/analog";
import { fieldsOf } from "../../../lib/io/device/settings";
import { M1507 } from "../../../lib/devices/m1507";
import { channelRow } from "../../../lib/devices/model";
import { seeded } from "../../support/effort";

const storing = (parameters) => scalingOf(M1507.channels[0], { channels: { AI0: parameters } });
const PLAIN = storing({ offset: 0, scale: 1 });

describe("an analog value", () => {
  it("follows two calibration points, and a span that runs downward", () => {
    assert.deepEqual(
      [819, 2457, 4095].map((word) => analogValue(word, { min: 0, max: 5, rawMin: 819 }, PLAIN)),
      [0, 2.5, 5],
    );
    assert.deepEqual(
      [0, 4095].map((word) => analogValue(word, { min: 100, max: 0 }, PLAIN)),
      [100, 0],
    );
  });

  it("is null while the module's scale is unknown, or it holds another input type than the one asked for", () => {
    assert.deepEqual(
      [
        analogValue(1, { min: 0, max: 5 }, storing({})),
        analogValue(1, { min: 0, max: 5, input: "4-20mA" }, storing({ offset: 0, scale: 1, input: "0-5V" })),
      ],
      [null, null],
    );
  });

  it("takes the register for the count in a model that stores no scale", () => {
    const [channel] = channelRow("AI", 1, 1, {
      kind: "analog",
      point: { table: "input", register: 0, format: "uint16" },
    });
    assert.equal(analogValue(65535, { min: 0, max: 5 }, scalingOf(channel, undefined)), 5);
  });

  it("spans the full scale of its own channel, which also bounds the calibration", () => {
    const [ai0] = M1507.channels;
    const channel = { ...ai0, converter: { ...ai0.converter, fullScale: 1023 } };
    assert.equal(analogValue(1023, { min: 0, max: 5 }, scalingOf(channel, { channels: { AI0: PLAIN.stored } })), 5);
    assert.deepEqual([1023, 1024].map(fieldsOf(channel).rawMax.parse), [1023, undefined]);
  });

  it("comes back to its place in the span, whatever offset and scale the module stores", () => {
    fc.assert(
      fc.property(
        fc.nat(4095),
        fc.integer({ min: -4000, max: 4000 }),
        fc.constantFrom(1, 2, -1, -4, 0.2442),
        (count, offset, scale) => {
          const settings = { min: -20, max: 80 };
          const stored = storing({ offset, scale });
          const value = analogValue(Math.round((count - offset) * scale) & 0xffff, settings, stored);
          assert.ok(
            Math.abs(shareOfSpan(value, settings, stored) * 4095 - count) < 0.5 / Math.min(Math.abs(scale), 1) + 0.25,
          );
        },
      ),
      seeded(500),
    );
  });
});
