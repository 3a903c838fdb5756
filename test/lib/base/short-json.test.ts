import assert from "node:assert/strict";
import { shortJson } from "../../../lib/base/short-json";
import { quote } from "../../../lib/base/text";

const VALUES = [
  true,
  null,
  1.5,
  "",
  'a "b"\n',
  "泵😀".repeat(30),
  new Date(0),
  Buffer.from("on"),
  Uint16Array.of(1, 2),
  [],
  {},
  [1, [2, "three"], undefined],
  { a: { b: [true, "x".repeat(40)] }, c: 1 },
  Buffer.alloc(50, 7),
];

describe("the JSON of a value from outside", () => {
  it("begins as JSON.stringify does, at any length, and says when it is whole", () => {
    for (const value of VALUES) {
      const json = JSON.stringify(value);
      for (let length = 0; length <= json.length; length++) {
        const { text, whole } = shortJson(value, length);
        assert.equal(text.slice(0, length), json.slice(0, length));
        assert.equal(whole, text === json, `${json} at ${length}`);
      }
      assert.ok(shortJson(value, json.length).whole, json);
    }
  });

  it("is quoted in a few words, whatever the value", () => {
    const loop = [];
    loop.push(loop);
    assert.deepEqual([undefined, 1n, NaN, () => 1, loop, "x".repeat(99)].map(quote), [
      "undefined",
      "bigint",
      "NaN",
      "function",
      `${"[".repeat(60)}…`,
      `"${"x".repeat(59)}…`,
    ]);
  });
});
