import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { FAULT_SUMMARIES } from "../../lib/base/fault";
import { DIAGNOSTICS_FIELDS } from "../../lib/bus/diagnostics-settings";
import { BUS_FIELDS, GATEWAY_FIELDS, SERIAL_FIELDS } from "../../lib/bus/settings";
import {
  BIT_FIELDS,
  DEVICE_FIELDS,
  NUMBER_FIELDS,
  POINT_FIELDS,
  WORD_FIELDS,
  WRITE_FIELDS,
} from "../../lib/io/device/description-settings";
import { RAW_FIELDS } from "../../lib/io/raw/settings";
import { fieldsOf, NODE_FIELDS } from "../../lib/io/device/settings";
import { MODELS } from "../../lib/devices";
import { SIM_FIELDS } from "../../lib/simulation/sim-settings";

const page = (name) => readFileSync(join(__dirname, "..", "..", "docs", name), "utf8");

describe("the reference pages", () => {
  it("explain every error code, and no other", () => {
    const codes = Array.from(page("troubleshooting.md").matchAll(/^\| `([\w-]+)` \|/gm), ([, code]) => code);
    assert.deepEqual(codes.sort(), Object.keys(FAULT_SUMMARIES).sort());
  });

  it("name every property that a flow can store", () => {
    const ofModels = MODELS.flatMap(({ stored, channels }) => [stored, ...channels.map(fieldsOf)]);
    const keys = [
      BUS_FIELDS,
      SERIAL_FIELDS,
      GATEWAY_FIELDS,
      NODE_FIELDS,
      RAW_FIELDS,
      DIAGNOSTICS_FIELDS,
      SIM_FIELDS,
      ...ofModels,
    ].flatMap(Object.keys);
    const text = page("nodes-and-messages.md");
    assert.deepEqual(
      keys.filter((key) => !text.includes(`\`${key}\``)),
      [],
    );
  });

  it("name every property of a described device and its points", () => {
    const keys = [DEVICE_FIELDS, POINT_FIELDS, WRITE_FIELDS, WORD_FIELDS, BIT_FIELDS, NUMBER_FIELDS].flatMap(
      Object.keys,
    );
    const text = page("devices.md");
    assert.deepEqual(
      keys.filter((key) => !text.includes(`\`${key}\``)),
      [],
    );
  });
});
