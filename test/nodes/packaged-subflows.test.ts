// A subflow that is packaged as a module, whose nodes the flows do not hold.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { ControlRig } from "../support/control-rig";
import well from "../support/packaged-well/well.cjs";

const instance = (id, more = {}) => ({ id, type: "packaged-well", name: "", ...more });

describe("the instances of a packaged subflow", () => {
  let rig;
  beforeEach(() => void (rig = new ControlRig({ nodes: [well] })));
  afterEach(ControlRig.stop);
  const stations = () =>
    rig.client.mirror
      .reports("tag")
      .map(({ station }) => station.name)
      .sort();

  it("are stations, called as other instances are, and can be named from outside", async () => {
    const own = [
      { id: "far", type: "tab", label: "Field" },
      { id: "site", type: "subflow", name: "Site", in: [], out: [] },
      { id: "north", type: "subflow:site", z: "far" },
      // It has the id of an instance in the package.
      instance("inner", { z: "site", name: "Spare" }),
      { id: "watch", type: "io-alarm", reach: "station", source: "Well 2/Pump/speed", when: "above", limit: 1 },
    ];
    await rig.run(instance("a"), instance("b", { name: "Deep" }), instance("c"), ...own);
    const outer = ["Deep", "Site/Spare", "Well 1", "Well 2"];
    assert.deepEqual(
      stations(),
      outer.flatMap((name) => [name, `${name}/Pump`]),
    );
    assert.equal(rig.client.mirror.reports("tag").find(({ id }) => id === "north-inner-depth").station.tab, "Field");
    assert.deepEqual([rig.sent("watch").at(-1).payload.active, rig.logged("error")], [true, []]);
  });

  it("say in an error which instance is meant", async () => {
    await rig.run(instance("a", { name: "Deep" }));
    const { error } = await rig.ask("a-depth", { payload: "x" });
    assert.match(error.message, /^Deep: msg\.payload cannot be/);
  });

  it("keep their stored state while disabled, and lose it when deleted", async () => {
    const stored = () => Object.keys(JSON.parse(readFileSync(rig.statePath, "utf8")).blocks).sort();
    await rig.run(instance("a"), instance("b"));
    for (const id of ["a-depth", "b-depth"]) await rig.ask(id, { payload: 3 });
    await rig.redeploy(instance("a", { d: true }));
    await rig.shutDown();
    assert.deepEqual(stored(), ["a-depth"]);
  });
});
