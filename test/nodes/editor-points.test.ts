// The editor's logic for a device's points, with no browser.
import assert from "node:assert/strict";
import { DEVICE } from "../../lib/devices/description";
import { idAfter, terminalsOf } from "../../lib/flows/terminals";
import { POINT_FIELDS } from "../../lib/io/device/description-settings";
import { shownRegister, storedPlace } from "../../nodes/rs485-device/editor/notation";
import { refitted } from "../../nodes/rs485-device/editor/point-fields";

describe("a register's notation", () => {
  for (const [notation, typed, register, table] of [
    ["0-based", "40001", 40001],
    ["1-based", "65536", 65535],
    ["hex", "0x0010", 16],
    ["40001", "40001", 0, "holding"],
    ["40001", "310000", 9999, "input"],
    ["40001", "00002", 1, "coil"],
    ["40001", "10010", 9, "discrete"],
  ]) {
    it(`${notation} stores ${typed} as ${register}, and shows it as typed`, () => {
      assert.deepEqual(storedPlace(typed, notation), { register, ...(table && { table }) });
      assert.equal(shownRegister({ register, table }, notation), typed);
    });
  }

  it("reads hex as datasheets print it, and full-width digits", () => {
    const registers = ["10", "0010H", "０ｘ１０"].map((typed) => storedPlace(typed, "hex").register);
    assert.deepEqual(registers, [16, 16, 16]);
  });

  it("keeps what it refuses, in a form that the runtime refuses too", () => {
    const refused = { "1-based": ["0", "0x10", "${AT}"], 40001: ["17", "40000", "20001", "465537"], hex: ["10000"] };
    for (const [notation, texts] of Object.entries(refused)) {
      for (const typed of texts) {
        const { register } = storedPlace(typed, notation);
        assert.deepEqual(
          [POINT_FIELDS.register.parse(register), shownRegister({ register }, notation)],
          [undefined, typed],
        );
      }
    }
  });
});

describe("a point that changes its table", () => {
  it("loses what no longer fits, and gets it back but for Write", () => {
    const aside = new Map();
    const holding = { name: "a", table: "holding", register: 1, format: "int16", unit: "V", write: true };
    const discrete = refitted(holding, { ...holding, table: "discrete" }, aside);
    assert.deepEqual(discrete, { name: "a", table: "discrete", register: 1 });
    const back = refitted(discrete, { ...discrete, table: "holding" }, aside);
    assert.deepEqual(back, { name: "a", table: "holding", register: 1, format: "int16", unit: "V" });
  });
});

describe("a point whose name is gone", () => {
  const coils = (places) =>
    terminalsOf(
      DEVICE.describe({
        points: Object.entries(places).map(([name, register]) => ({ name, table: "coil", register })),
      }),
    );
  const after = (places, before = { fan: 0, pump: 1 }) => idAfter("fan", coils(before), coils(places));

  it("is followed to a new name at its place, also while others come or go", () => {
    const edits = [{ blower: 0, pump: 1 }, { blower: 0 }, { blower: 0, pump: 1, valve: 2 }];
    assert.deepEqual(
      edits.map((places) => after(places)),
      ["blower", "blower", "blower"],
    );
  });

  it("is not followed to a point that has moved there, or that shared its place", () => {
    const found = [
      after({ pump: 0 }),
      after({ blower: 5, pump: 1, heater: 0 }),
      after({ twin: 0 }, { fan: 0, twin: 0 }),
    ];
    assert.deepEqual(found, [undefined, undefined, undefined]);
  });
});
