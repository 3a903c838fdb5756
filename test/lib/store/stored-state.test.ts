import assert from "node:assert/strict";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { VirtualClock } from "../../../lib/base/virtual-clock";
import { STORED_SHAPES as SHAPES } from "../../../lib/control/blocks";
import { decodeState } from "../../../lib/store/state-format";
import { LOST } from "../../../lib/store/block-store";
import { StoredState } from "../../../lib/store/stored-state";
import { until } from "../../support/until";

const latchedBy = (tag) => ({
  kind: "interlock",
  latched: true,
  latchedBy: tag,
  firstOut: tag,
  demand: false,
  stopped: false,
});

const LOCK = [{ id: "lock", kind: "interlock" }];

describe("the stored state", () => {
  let folder;
  let path;
  let opened = [];
  function open(more = {}, writer = undefined) {
    opened.push(new StoredState(new VirtualClock(), SHAPES, { own: path, common: path, ...more }, writer));
    return opened.at(-1);
  }
  const textOf = (tag) => JSON.stringify({ version: 2, blocks: { lock: latchedBy(tag) }, lost: [] });
  function save(stored, id, entry) {
    stored.take("interlock", id);
    stored.set("interlock", id, entry, ["latched"]);
    stored.save();
  }
  beforeEach(() => (path = join((folder = mkdtempSync(join(tmpdir(), "rs485-state-"))), "state.json")));
  afterEach(() => {
    opened[0]?.flush();
    opened = [];
    rmSync(folder, { recursive: true });
  });

  it("is there for the next run as soon as it is saved, and then becomes the one file", async () => {
    const stored = open();
    for (const tag of ["a", "b", "c"]) {
      save(stored, "__proto__", latchedBy(tag));
      assert.deepEqual(open().take("interlock", "__proto__"), latchedBy(tag));
    }
    await until(() => readdirSync(folder).join() === "state.json");
    assert.deepEqual([open().take("interlock", "__proto__"), stored.unsaved], [latchedBy("c"), undefined]);
  });

  const TORN = textOf("torn").slice(0, 40);
  const LEFT_BEHIND = [
    [{ "": textOf("old"), ".flushing": textOf("newer") }, "newer", false],
    [{ "": textOf("old"), ".flushing": textOf("newer"), ".new": textOf("newest") }, "newest", false],
    [{ ".new": textOf("newer"), ".tmp": textOf("newest") }, "newest", false],
    [{ "": textOf("old"), ".flushing": TORN, ".new": textOf("newest") }, "newest", false],
    [{ "": textOf("old"), ".new": TORN }, "old", true],
    [{ "": textOf("old"), ".tmp": "" }, "old", true],
    [{ "": textOf("old"), ".flushing": "\0".repeat(200) }, "old", true],
    [{ "": textOf("old"), ".flushing": textOf("newer"), ".new": TORN }, "newer", true],
    [{ ".new": TORN }, undefined, true],
  ];
  for (const [files, expected, warns] of LEFT_BEHIND) {
    const names = Object.keys(files).map((suffix) => `json${suffix}`);
    it(`starts from ${expected ?? "no"} state after ${names.join(", ")}${warns ? ", and warns" : ""}`, () => {
      for (const [suffix, text] of Object.entries(files)) writeFileSync(path + suffix, text);
      const stored = open();
      const [warning] = stored.takeDamage(LOCK);
      assert.deepEqual(
        [stored.take("interlock", "lock"), warning && /cut short/.test(warning.message)],
        [expected && latchedBy(expected), warns || undefined],
      );
      stored.flush();
      assert.deepEqual([readdirSync(folder), open().takeDamage(LOCK)], [["state.json"], []]);
    });
  }

  it("takes a draft with one bad entry, and saves on though no copy of it can be kept", () => {
    writeFileSync(path, textOf("old"));
    writeFileSync(`${path}.new`, textOf("newer").replace('"blocks":{', '"blocks":{"bad":7,'));
    mkdirSync(`${path}.damaged-${new VirtualClock().wall()}`);
    const stored = open();
    assert.match(stored.takeDamage(LOCK)[0].message, /"bad": it names no kind\. Only/);
    stored.flush();
    assert.deepEqual([open().take("interlock", "lock"), open().take("interlock", "bad")], [latchedBy("newer"), LOST]);
  });

  it("starts the writer with the first block, and not before", () => {
    let starts = 0;
    const stored = open({}, { start: () => starts++, waitWhile() {} });
    stored.save();
    assert.equal(starts, 0);
    stored.take("interlock", "lock");
    assert.equal(starts, 1);
  });

  it("makes no copy of a damaged file where nothing may be written", () => {
    writeFileSync(path, "damaged");
    const stored = open({ readOnly: true });
    assert.match(stored.takeDamage(LOCK)[0].message, /It is left as it is/);
    save(stored, "lock", latchedBy("a"));
    stored.flush();
    assert.deepEqual([readdirSync(folder), readFileSync(path, "utf8")], [["state.json"], "damaged"]);
  });

  it("never writes over something that it could neither read nor copy", () => {
    mkdirSync(path);
    const stored = open();
    assert.match(stored.takeDamage(LOCK)[0].message, /cannot be read \(EISDIR\)\. It is left as it is/);
    save(stored, "lock", latchedBy(null));
    assert.deepEqual([stored.unsaved.code, readdirSync(folder)], ["state-unsaved", ["state.json"]]);
  });

  it("refuses a huge file unread", () => {
    writeFileSync(path, "");
    truncateSync(path, 2 ** 24 + 1);
    assert.match(open().takeDamage(LOCK)[0].message, /EFBIG/);
  });

  it("says so when it has no place", () => {
    const stored = new StoredState(new VirtualClock(), SHAPES, undefined);
    save(stored, "lock", latchedBy("a"));
    assert.deepEqual([stored.unsaved.code, existsSync(path)], ["state-unsaved", false]);
  });

  it("reads the example in the manual, also as Notepad saves it, and no part of it cut short", () => {
    const [, text] = /```json\n(\{\n {2}"version"[^`]+\})\n```/.exec(
      readFileSync(join(__dirname, "../../../docs/stored-state.md"), "utf8").replaceAll("\r\n", "\n"),
    );
    const { state } = decodeState(`\uFEFF${text.replaceAll("\n", "\r\n")}`, SHAPES);
    assert.deepEqual(
      [state.blocks.get("pump-duty"), state.blocks.get("pump-high").acked],
      [{ ...latchedBy("stopClosed"), demand: true }, false],
    );
    for (let length = 0; length < text.length; length++)
      assert.match(decodeState(text.slice(0, length), SHAPES).en, /not JSON/);
  });
});
