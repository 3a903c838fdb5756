import assert from "node:assert/strict";
import { VirtualClock } from "../../lib/base/virtual-clock";
import { Plant } from "../../lib/plant/plant";
import { request } from "../release/scenes/admin";
import { CONTACTS } from "../support/control-rig";
import { BUS, FlowRig } from "../support/flow-rig";

describe("system events", () => {
  afterEach(FlowRig.stop);

  it("tell of the start, each deploy and the stop, which is heard before the nodes have closed", async () => {
    const heard = [];
    const hear = ({ kind, name }) => void (kind === "system" && heard.push(name));
    const rig = new FlowRig({ onPlant: ({ events }) => events.on({ hear, failed: assert.fail }) });
    rig.add("S7244", 1);
    await rig.start([CONTACTS]);
    await rig.deploy([CONTACTS], "full", 100);
    await rig.deploy([{ ...CONTACTS, pollMs: 500 }], "nodes", 100);
    await rig.shutDown();
    assert.deepEqual(heard, ["start", "deploy", "deploy", "stop"]);
  });

  it("are handed over at an exit, with one stop whether or not a shutdown came first", () => {
    for (const causes of [["deploy"], ["deploy", "shutdown"]] as const) {
      const plant = new Plant(new VirtualClock());
      const heard = [];
      plant.events.on({ hear: ({ name }) => heard.push(name), failed: assert.fail });
      for (const cause of causes) plant.apply(cause);
      plant.exit();
      assert.deepEqual(heard, ["start", "stop"]);
    }
  });
});

describe("the actor of a relay's command", () => {
  afterEach(FlowRig.stop);

  it("is msg.user if that is a name, else the node, and the editor for Live", async () => {
    const rig = new FlowRig();
    rig.add("S7244", 1);
    await rig.start([{ id: "w", type: "s7244-io", name: "Door", address: 1, action: "write", channel: "DO1" }]);
    const [{ relays }] = rig.plant.runtimes[0].live.modules;
    const command = relays.command.bind(relays);
    const actors = [];
    relays.command = (changes, options) => (actors.push(options?.actor), command(changes, options));
    for (const user of [" Li ", undefined, "", "x".repeat(101), "two\nlines", { name: "Li" }])
      await rig.ask("w", { payload: true, user });
    const { body } = await request(rig, "POST", "loans", BUS);
    await request(rig, "POST", `loans/${body.id}/modules/S7244/1/relay`, { channel: "DO2", value: true });
    assert.deepEqual(actors, ["Li", "Door", "Door", "Door", "Door", "Door", "editor"]);
  });
});
