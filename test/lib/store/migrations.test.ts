import assert from "node:assert/strict";
import { STORED_SHAPES } from "../../../lib/control/blocks";
import { decodeState, encodeState } from "../../../lib/store/state-format";
import { fixture } from "../../release/fixtures";

const decode = (file) => decodeState(JSON.stringify(file), STORED_SHAPES);

describe("a state file of another version", () => {
  const released = fixture("state/rs485-io-state.json");

  it("opens whole if it is version 1, and loses nothing when it is written again", () => {
    const { state } = decode(released);
    const entries = (kind, part) => Object.entries(part).map(([id, entry]) => [id, { ...entry, kind }]);
    const blocks = new Map([...entries("interlock", released.interlocks), ...entries("alarm", released.alarms)]);
    assert.ok(blocks.size >= 8 && released.lost.length > 0);
    assert.deepEqual(state, { blocks, lost: new Set(released.lost) });
    assert.deepEqual(decodeState(encodeState(state), STORED_SHAPES).state, state);
  });

  it("says what is missing or wrong in version 1", () => {
    for (const change of [{ alarms: undefined }, { lost: [1] }])
      assert.ok(decode({ ...released, ...change }).incomplete);
    for (const change of [{ interlocks: { a: null } }, { alarms: { a: {} } }])
      assert.deepEqual([...decode({ ...released, ...change }).badEntries.keys()], ["a"]);
  });

  it("is refused, with its version, if that is not known", () => {
    for (const version of [0, 1.5, 99, "1", undefined])
      assert.match(decode({ ...released, version }).en, /format version is/);
  });

  it("keeps an entry of a kind that only a later release has", () => {
    const entry = { kind: "not-yet-invented", total: 7 };
    assert.deepEqual(JSON.parse(encodeState(decode({ version: 2, blocks: { a: entry }, lost: [] }).state)).blocks, {
      a: entry,
    });
  });
});
