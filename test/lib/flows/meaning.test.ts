import assert from "node:assert/strict";
import { verbatim } from "../../../lib/base/text";
import { outcomeOf } from "../../../lib/flows/meaning";

function verdict(before: object, after: object): string {
  const meaning = (settings) => ({ key: "DI0", title: verbatim("DI0"), settings });
  const neighbours = () => ({ before: [], after: [] });
  const { name, doubt } = outcomeOf(meaning(before), undefined, { name: "next", meaning: meaning(after), neighbours });
  if (!doubt) return "follows";
  return name ? "asks" : "breaks";
}

describe("a channel's new name", () => {
  for (const [expected, before, ...names] of [
    ["follows", "overload", "overload P1", "P1_Overload", "overload2", "over-load", "overload (KM12)"],
    ["follows", "pump1Running", "Pump 1 running"],
    ["follows", "过载", "1号过载", "过载２"],
    ["asks", "overload", "door", "no overload", "nOverload", "overload old", "overload reset", "!overload"],
    ["asks", "pump 1", "pump 2", "pump 12", "pump"],
    ["asks", "tank 1.5", "tank 15"],
    ["asks", "水泵", "备用泵"],
    ["asks", "", "door"],
    ["breaks", "overload", "", "Spare", "spare 3", "(not used)", "备用", "备用2"],
  ]) {
    it(`${expected}: "${before}" to "${names.join('", "')}"`, () => {
      for (const name of names) assert.equal(verdict({ name: before }, { name }), expected, name);
    });
  }
});

describe("a channel beside another", () => {
  /** Each channel is written as `name: text`, and the block rests on the first. */
  const channels = (all: string[]) =>
    all.map((words, at) => {
      const [name, text] = words.split(": ");
      return { key: `DI${at}`, title: verbatim(`DI${at}`), settings: { name, text } };
    });

  for (const [expected, before, after] of [
    ["asks", ["overload", ""], ["overload P2", "overload P1"]],
    ["asks", ["overload", "overload 2"], ["overload P2", "overload P1"]],
    ["asks", ["float", "float 2"], ["float 2", "door"]],
    ["asks", ["X1: Overload", "X2: Door"], ["X1: Door", "X2: Overload"]],
    ["asks", ["X1: Overload", "X2: Door"], ["X1: Door 1", "X2: Level"]],
    ["asks", ["X1: Overload", "X2: Door"], ["X1: Level", "X2: Overload"]],
    ["follows", ["float", "float 2"], ["float P1", "float 2"]],
    ["follows", ["overload", ""], ["overload", "overload P2"]],
    ["follows", ["X1: Overload", "X2: Overload"], ["X1: Overload P1", "X2: Overload P2"]],
    ["follows", ["X1: Overload", "X2: Door"], ["X1: Motor tripped", "X2: Door open"]],
  ] as [string, string[], string[]][]) {
    it(`${expected}: "${before.join(", ")}" to "${after.join(", ")}"`, () => {
      const station = { before: channels(before), after: channels(after) };
      const heir = { name: "next", meaning: station.after[0], neighbours: () => station };
      const { doubt } = outcomeOf(station.before[0], undefined, heir);
      assert.equal(doubt ? "asks" : "follows", expected);
      if (doubt) assert.match(doubt.en, /could be mistaken for DI1/);
    });
  }
});

describe("a channel's other settings", () => {
  const was = { name: "XS1", text: "Overload" };
  for (const [expected, ...changes] of [
    ["follows", { text: "Motor overload" }, { debounceMs: 50 }, { invert: false, scale: 1, offset: 0, order: "ABCD" }],
    ["asks", { invert: true }, { max: 5 }, { rawMin: 819 }, { unit: "ft" }, { input: "0-20mA" }, { order: "CDAB" }],
    ["asks", { name: "XS1 P1", text: "Door" }],
    ["breaks", { text: "Spare" }],
  ]) {
    it(`${expected}: ${JSON.stringify(changes)}`, () => {
      for (const change of changes) assert.equal(verdict(was, { ...was, ...change }), expected, JSON.stringify(change));
    });
  }
});
