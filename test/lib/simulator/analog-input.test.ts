import assert from "node:assert/strict";
import type { Readings } from "../../../lib/simulator";
import { answers, bareModule } from "./rig";

/** 50 samples a second, shared by four channels. */
const SAMPLE_MS = 80;

function floatHex(value: number) {
  const bytes = Buffer.alloc(4);
  bytes.writeFloatBE(value);
  return bytes.toString("hex");
}

const block = ({ type = "0000", filter = "000C", lowPass = 1, offset = 0, scale = 1 }) =>
  type + filter + [lowPass, offset, scale].map(floatHex).join("");

/** An M1507 whose AI1 has been sent these eight registers, and has settled at the bottom of its span. */
async function channel(registers: string, readings?: Partial<Readings>) {
  const { module, clock } = bareModule("M1507", readings);
  answers(module, `10 75BC 0008 10 ${registers}`, "10 75BC 0008");
  await clock.advance(20.5 * SAMPLE_MS);
  /** The register after each of the next samples. */
  const samples = async (count: number) => {
    const values = [];
    while (values.length < count) values.push(await clock.advance(SAMPLE_MS).then(() => module.peek(1)));
    return values;
  };
  const atVolts = async (...all: number[]) => {
    const values = [];
    for (const volts of all) {
      module.setVolts("AI1", volts);
      values.push(...(await samples(1)));
    }
    return values;
  };
  return { module, clock, samples, atVolts };
}

describe("simulated M1507: analog inputs", () => {
  for (const [type, span, counts] of [
    [0, "1-5 V", [0, 0, 1024, 4095, 4095]],
    [1, "0-5 V", [0, 819, 1638, 4095, 4095]],
    [2, "0-5 V", [0, 819, 1638, 4095, 4095]],
    [3, "4-20 mA", [0, 0, 1024, 4095, 4095]],
    [4, "0-20 mA", [0, 819, 1638, 4095, 4095]],
    [5, "0-20 mA", [0, 819, 1638, 4095, 4095]],
  ] as const) {
    it(`counts 0 to 4095 over ${span} for input type ${type}, and no further`, async () => {
      const { atVolts } = await channel(block({ type: `000${type}` }));
      assert.deepEqual(await atVolts(-1, 1, 2, 5, 6), counts);
    });
  }

  it("passes a current through 250 ohms", async () => {
    const { module, samples } = await channel(block({ type: "0003" }));
    module.setMilliamps("AI1", 16);
    assert.deepEqual(await samples(1), [3071]);
  });

  it("can count over 0-5 V whatever the type, so that a broken loop differs from 4 mA", async () => {
    const { module, atVolts } = await channel(block({ type: "0003" }), { countsOver: "0-5V" });
    assert.deepEqual([module.peek(1), ...(await atVolts(0, 5))], [819, 0, 4095]);
  });

  it("shows a change at its next sample, on that channel alone", async () => {
    const { module, clock } = await channel(block({}));
    module.setAnalog("AI1", 1);
    await clock.advance(SAMPLE_MS / 2 - 1);
    answers(module, "04 0000 0004", "04 08 0000 0000 0000 0000");
    await clock.advance(2);
    answers(module, "04 0000 0004", "04 08 0000 0FFF 0000 0000");
  });

  it("refuses a signal that is no number", () => {
    assert.throws(() => bareModule("M1507").module.setAnalog("AI0", NaN), { code: "bad-command" });
  });

  for (const [scale, top] of [
    [1, 4095],
    [0.976801, 4000],
    [0.2442, 1000],
  ]) {
    it(`reads 0 to ${top} with the manual's scale of ${scale}`, async () => {
      assert.deepEqual(await (await channel(block({ scale }))).atVolts(1, 5), [0, top]);
    });
  }

  for (const [scaledValue, values] of [
    ["signed", [0x10000 - 20_000, 480, 0x7fff]],
    ["unsigned", [0, 480, 61_900]],
  ] as const) {
    it(`takes the offset off before it scales, ${scaledValue}`, async () => {
      assert.deepEqual(
        await (await channel(block({ offset: 1000, scale: 20 }), { scaledValue })).atVolts(1, 2, 5),
        values,
      );
    });
  }

  it("averages the last n samples", async () => {
    const { module, samples } = await channel(block({ filter: "0105" }));
    module.setAnalog("AI1", 1);
    assert.deepEqual(await samples(6), [819, 1638, 2457, 3276, 4095, 4095]);
  });

  it("low-passes by the manual's formula, however seldom it is read", async () => {
    let y = 0;
    const expected = Array.from({ length: 30 }, () => Math.round((y = y * (1 - 0.125) + 4095 * 0.125)));
    const often = await channel(block({ filter: "020C", lowPass: 0.125 }));
    const once = await channel(block({ filter: "020C", lowPass: 0.125 }));
    for (const { module } of [often, once]) module.setAnalog("AI1", 1);
    assert.deepEqual(await often.samples(30), expected);
    await once.clock.advance(30 * SAMPLE_MS);
    assert.equal(once.module.peek(1), expected.at(-1));
  });

  it("ignores the length and the coefficient with no filter, and the other filter's with one", async () => {
    assert.deepEqual(await (await channel(block({ filter: "0005", lowPass: 0.1 }))).atVolts(5), [4095]);
    assert.deepEqual(await (await channel(block({ filter: "0101", lowPass: 0.1 }))).atVolts(5), [4095]);
    assert.deepEqual(await (await channel(block({ filter: "0205", lowPass: 1 }))).atVolts(5), [4095]);
  });

  it("starts its filter afresh after a power cycle", async () => {
    const { module, samples } = await channel(block({ filter: "010C" }));
    module.setAnalog("AI1", 1);
    module.powerCycle();
    assert.deepEqual(await samples(1), [4095]);
  });

  it("can hold the input type, the filter type and the floats the other way round", async () => {
    const readings = { inputTypeByte: "high", filterTypeByte: "low", floatOrder: "low-first" } as const;
    answers(bareModule("M1507", readings).module, "03 7594 0008", "03 10 0000 0C00 0000 3F80 0000 0000 0000 3F80");
    // 0-5 V, an average of 3, and a scale of 2.
    const { atVolts } = await channel("0100 0301 0000 3F80 0000 0000 0000 4000", readings);
    assert.deepEqual(await atVolts(1, 1, 1), [546, 1092, 1638]);
  });

  it("can leave new parameters for the next start, though they read back at once", async () => {
    const { module, atVolts } = await channel(block({ scale: 2 }), { parametersApply: "at-restart" });
    answers(module, "03 75C2 0002", "03 04 4000 0000");
    assert.deepEqual(await atVolts(5), [4095]);
    module.powerCycle();
    assert.deepEqual(await atVolts(5), [8190]);
  });
});
