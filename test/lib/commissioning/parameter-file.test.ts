import assert from "node:assert/strict";
import fc from "fast-check";
import { M1507 } from "../../../lib/devices/m1507";
import { S7244 } from "../../../lib/devices/s7244";
import { MOST_FILE_BYTES, parameterFile, readParameterFile } from "../../../lib/commissioning/parameter-file";
import { combined, differs } from "../../../lib/commissioning/parameter-list";
import { seeded } from "../../support/effort";
import { Bench } from "./bench";

const PARAMETERS = {
  watchdogMs: 2000,
  channels: {
    AI0: { input: "4-20mA", filter: "lowpass", lowPass: 0.2, offset: -12.5 },
    DO0: { onTimeout: "off" },
    DO1: { onTimeout: "hold" },
    DO2: { onTimeout: "on" },
    DO3: { onTimeout: "hold" },
  },
};
const FILE = parameterFile(M1507, PARAMETERS);
const read = (content, model = M1507) => readParameterFile(model, Buffer.from(content));

describe("a parameter file", () => {
  it("of version 1 keeps its meaning", () => {
    const file =
      '{"format":"rs485-io-parameters","version":1,"model":"S7244","channels":{"DO1":{"powerOn":true,"pulseMs":500}}}';
    assert.deepEqual(read(file, S7244), { channels: { DO1: { powerOn: true, pulseMs: 500 } } });
    assert.deepEqual(JSON.parse(parameterFile(S7244, read(file, S7244))), JSON.parse(file));
  });

  const sameFiles = {
    "as it was saved": FILE,
    "with a byte-order mark and CRLF": `\ufeff${FILE.replaceAll("\n", "\r\n")}`,
    "in UTF-16": Buffer.from(`\ufeff${FILE}`, "utf16le"),
    "in big-endian UTF-16": Buffer.from(`\ufeff${FILE}`, "utf16le").swap16(),
    "in UTF-16 with no mark": Buffer.from(FILE, "utf16le"),
    "in big-endian UTF-16 with no mark": Buffer.from(FILE, "utf16le").swap16(),
    "in UTF-16 with no mark, after a long note in Chinese": Buffer.from(`// ${"温".repeat(3000)}\n${FILE}`, "utf16le"),
    "in capitals": FILE.toUpperCase(),
    "with curled quotes, long dashes and hard spaces": FILE.replace(/"([^"]*)"/g, "“$1”")
      .replaceAll("-", "–")
      .replaceAll(" ", "\u00a0"),
    "from a Chinese keyboard": FILE.replaceAll(":", "：").replaceAll(",", "，").replace("2000", "２０００"),
    "with single quotes or none": FILE.replace(/"(\w+)":/g, "$1:").replaceAll('"', "'"),
    "with comments and trailing commas": `// tank 2\n${FILE.replace(/(?<=["\d])\n/g, ", /* checked */\n")}`,
    "with numbers in quotes": FILE.replace("2000", '" 2000 "'),
  };
  for (const [how, content] of Object.entries(sameFiles))
    it(`loads ${how}`, () => assert.deepEqual(read(content), PARAMETERS));

  const refused = {
    "another model": [FILE.replace("M1507", "S7244"), /for the model "S7244", and this module is an M1507/],
    "a newer version": [FILE.replace('"version": 1', '"version": 2'), /version 2.*Update/],
    "no version": [FILE.replace('"version": 1,', ""), /"version" is missing/],
    "other JSON": ['{"name":"flows"}', /no parameter file/],
    "an exported flow": ['[{"id":"a"}]', /^Line 1: "\[" stands where/],
    "an empty file": ["", /empty or cut short/],
    "half a file": [FILE.slice(0, FILE.indexOf('"DO2"')), /cut short/],
    "two files in one": [FILE + FILE, /^Line \d+: .* the end of the file/],
    "a missing comma": [FILE.replace("2000,", "2000"), /^Line 6: "channels" stands where a "," should/],
    "a decimal comma": [FILE.replace("0.2", "0,2"), /^Line 10: a number has a comma/],
    "a value with its unit": [FILE.replace("2000", '"2 s"'), /Communication timeout cannot be "2 s"/],
    "a name that is given twice": [FILE.replace('"DO1"', '"do0"'), /"DO0" is given twice/],
    "a misspelt channel": [FILE.replace("DO1", "D01"), /has no "D01"/],
    "a misspelt parameter": [FILE.replace("watchdogMs", "watchdog"), /has no "watchdog"/],
    "a setting that no module stores": [FILE.replace('"offset"', '"name"'), /AI0 has no "name"/],
    "a value out of range": [FILE.replace("0.2", "1.2"), /AI0 Low-pass coefficient cannot be/],
    "a timeout without all its masks": [FILE.replace('"on"', "null"), /Choose hold, off or on for DO2/],
    "no parameters": [parameterFile(M1507, { channels: {} }), /holds no parameters/],
    "endless nesting": ['{"a":'.repeat(10_000), /^Line 1/],
    "an oversized file": [FILE.padEnd(MOST_FILE_BYTES + 1), /larger than 64 KiB/],
  };
  for (const [what, [content, message]] of Object.entries(refused))
    it(`is refused for ${what}`, () => assert.throws(() => read(content), { code: "bad-file", message }));

  it("is refused wherever it is cut off", () => {
    for (let length = 0; length < FILE.trimEnd().length; length++)
      assert.throws(() => read(FILE.slice(0, length)), { code: "bad-file" }, `at ${length}`);
  });

  it("is loaded or refused with a cause, however it is damaged", () => {
    fc.assert(
      fc.property(fc.nat(FILE.length), fc.nat(20), fc.uint8Array({ maxLength: 4 }), (at, cut, put) => {
        let parameters;
        try {
          parameters = read(Buffer.concat([Buffer.from(FILE.slice(0, at)), put, Buffer.from(FILE.slice(at + cut))]));
        } catch (error) {
          return assert.equal(error.code, "bad-file");
        }
        assert.deepEqual(read(parameterFile(M1507, parameters)), parameters);
      }),
      seeded(500),
    );
  });

  it("clones a module onto one that orders its words and bytes otherwise", async () => {
    const bench = new Bench();
    bench.add("M1507", 1);
    bench.add("M1507", 2, { readings: { floatOrder: "low-first", filterTypeByte: "low" } });
    const [first, second] = [1, 2].map((address) => bench.open().sessionWith({ model: M1507, address }));
    await bench.run(first.writeParameters(PARAMETERS, {}));
    const stored = await bench.run(first.readParameters({}));
    const loaded = read(parameterFile(M1507, combined(M1507, stored, undefined, [])));
    await bench.run(second.writeParameters(loaded, {}));
    assert.deepEqual(await bench.run(second.readParameters({})), stored);
    assert.equal(await bench.run(second.writeParameters(loaded, {})), 0);
  });
});

describe("a module's parameters beside a panel's", () => {
  it("leave out masks that no timeout uses, and values that no setting may have", () => {
    const problems = [];
    const stored = {
      watchdogMs: 0,
      channels: { AI0: { scale: 100, offset: 1, filter: "none" }, DO0: { onTimeout: "off" } },
    };
    assert.deepEqual(combined(M1507, stored, { channels: { AI0: { name: "level", filter: "average" } } }, problems), {
      watchdogMs: 0,
      channels: { AI0: { offset: 1, filter: "average" } },
    });
    assert.deepEqual(
      problems.map(({ path }) => path),
      ["channels.AI0.scale"],
    );
  });

  it("differ only where the module could tell them apart", () => {
    assert.deepEqual(
      [
        differs(undefined, 1),
        differs(0.2, Math.fround(0.2)),
        differs(0.2, 0.21),
        differs(2 ** 30, 2 ** 30 + 1),
        differs(false, undefined),
      ],
      [false, false, true, true, true],
    );
  });
});
