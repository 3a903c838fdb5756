// What a described device adds to the codec and the planner, as properties.
import assert from "node:assert/strict";
import fc from "fast-check";
import { decode, encode, FORMAT_NAMES, ORDER_NAMES } from "../../../lib/devices/codec";
import { lengthOf } from "../../../lib/devices/point";
import { spansOf } from "../../../lib/devices/read-plan";
import { numberOfValue, valueOfNumber } from "../../../lib/devices/scale";
import { isWhole, limitsOf, numberToWords, wordsToNumber } from "../../../lib/simulator/point-words";
import { seeded } from "../../support/effort";

const bytesOf = (words: number[]) => Uint8Array.from(words.flatMap((word) => [word >> 8, word & 0xff]));

describe("the formats and orders", () => {
  for (const format of FORMAT_NAMES) {
    it(`lay out a ${format} as the simulator's own code does`, () => {
      const [least, most] = limitsOf(format);
      const finite = { noNaN: true, noDefaultInfinity: true };
      const whole = () => fc.bigInt({ min: BigInt(least), max: BigInt(most) }).map(Number);
      const numbers = isWhole(format) ? whole() : format === "float32" ? fc.float(finite) : fc.double(finite);
      const property = fc.property(numbers, fc.constantFrom(...ORDER_NAMES), (number, order) => {
        const words = numberToWords(number, { format, order });
        const read = decode({ format, order }, bytesOf(words), 0);
        assert.deepEqual(encode({ format, order }, number), words);
        assert.ok((format === "float32" ? Math.fround(read) : read) === number, `${read}`);
        assert.equal(wordsToNumber(words, { format, order }), number);
      });
      fc.assert(property, seeded(200));
    });
  }

  it("give no number for 64 bits that JavaScript would have to round", () => {
    assert.equal(decode({ format: "uint64" }, bytesOf([0x1f, 0xffff, 0xffff, 0xffff]), 0), 2 ** 53 - 1);
    assert.equal(decode({ format: "uint64" }, bytesOf([0x20, 0, 0, 1]), 0), NaN);
    assert.equal(decode({ format: "int64" }, bytesOf([0x8000, 0, 0, 0]), 0), NaN);
  });
});

describe("a point's scale", () => {
  const int32 = fc.integer({ min: -(2 ** 31), max: 2 ** 31 - 2 });
  const steps = fc.constantFrom(1, 2, 5, 25, -1);

  it("gives the decimal that the datasheet means, writes it back, and refuses what lies between two steps", () => {
    const property = fc.property(
      int32,
      steps,
      fc.nat(4),
      fc.integer({ min: -500, max: 500 }),
      (number, step, places, offset) => {
        const scale = { scale: Number(`${step}e-${places}`), offset };
        const value = Number(`${number * step + offset * 10 ** places}e-${places}`);
        assert.equal(valueOfNumber(number, "int32", scale), value);
        assert.equal(numberOfValue(value, "int32", scale), number);
        assert.equal(numberOfValue(value + scale.scale / 2, "int32", scale), undefined);
      },
    );
    fc.assert(property, seeded(1000));
  });

  it("neither reads nor writes what is no value", () => {
    const scale = { scale: 0.1, invalid: 32767 };
    for (const number of [32767, NaN, Infinity]) assert.equal(valueOfNumber(number, "int16", scale), undefined);
    for (const value of [3276.7, 3276.8, -3276.9, NaN]) assert.equal(numberOfValue(value, "int16", scale), undefined);
    assert.equal(numberOfValue(3276.6, "int16", scale), 32766);
  });
});

describe("the spans of a described device", () => {
  it("hold each point whole, keep to the longest read and the widest gap, and cannot be joined further", () => {
    const point = fc.record({
      table: fc.constant("holding" as const),
      register: fc.nat(300),
      format: fc.constantFrom(...FORMAT_NAMES),
    });
    const limits = fc.record({ maxRead: fc.integer({ min: 4, max: 200 }), maxGap: fc.nat(40) });
    const endOf = (one) => one.register + lengthOf(one);
    let joined = 0;
    let split = 0;
    const property = fc.property(
      fc.array(point, { maxLength: 60, size: "max" }),
      limits,
      (points, { maxRead, maxGap }) => {
        const spans = spansOf(points, (one) => one, { maxRead, maxGap });
        const longest = Math.min(maxRead, 125);
        assert.equal(spans.flatMap(({ items }) => items).length, points.length);
        for (const one of points) assert.ok(spans.some(({ items }) => items.includes(one)));
        for (const [index, { request, items }] of spans.entries()) {
          let end = items[0].register;
          for (const one of items) {
            assert.ok(one.register >= request.start && one.register - end <= maxGap);
            joined += Number(one.register > end);
            end = Math.max(end, endOf(one));
          }
          assert.deepEqual([request.start, request.start + request.count], [items[0].register, end]);
          assert.ok(request.count <= longest);
          const next = spans[index + 1]?.items[0];
          if (!next || next.register - end > maxGap) continue;
          assert.ok(endOf(next) - request.start > longest);
          split++;
        }
      },
    );
    fc.assert(property, seeded(300));
    assert.ok(joined > 0 && split > 0);
  });
});
