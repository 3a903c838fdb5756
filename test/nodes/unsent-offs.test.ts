import assert from "node:assert/strict";
import { CONTACTS, ControlRig, interlock, RELAYS } from "../support/control-rig";
import { events, FlowRig } from "../support/flow-rig";

const LOCKED = [CONTACTS, RELAYS, interlock({ demandTag: "want" })];
const WRITER = { ...RELAYS, action: "write", channels: { DO1: { onStop: "off" } } };

describe("a relay whose module is silent when the flows let go of it", () => {
  let rig: ControlRig;
  let told;
  let flowState;
  const listen = ({ topic, data, retain }) => topic === "rs485-io/unsent-offs" && retain && (told = data);
  beforeEach(() => {
    told = undefined;
    flowState = undefined;
    rig = new ControlRig({ settings: { get: (name) => (name === "runtimeFlowState" ? flowState : undefined) } });
    events.on("comms", listen);
  });
  afterEach(async () => {
    events.off("comms", listen);
    await FlowRig.stop();
  });

  for (const [what, flow, letGo] of [
    ["its interlock is deleted, and the bus runs on", LOCKED, () => rig.deploy([CONTACTS])],
    ["all the nodes are deleted", LOCKED, () => rig.deploy([])],
    ["it has onStop, and its node is deleted", [WRITER], () => rig.deploy([])],
    ["the user stops the flows", LOCKED, () => ((flowState = "stop"), rig.during(rig.flows.stopFlows()))],
  ]) {
    it(`goes off when the module returns, if ${what}`, async () => {
      await rig.start(flow);
      await (flow === LOCKED ? rig.set({ want: true }) : rig.tell("relays", { payload: { DO1: true } }));
      rig.relays.silent = true;
      await letGo();
      await rig.advance(30_000);
      const meanwhile = rig.moved();
      const shown = told;
      rig.relays.silent = false;
      await rig.advance(6000);
      assert.deepEqual([meanwhile, rig.moved(), told], [["pump on"], ["pump off"], []]);
      assert.match(shown[0].en, /^DO1 of S7244 at address 2 .* may still be on/);
    });
  }

  it("is not sought at an address that never answered", async () => {
    await rig.start([{ ...WRITER, address: 9 }]);
    await rig.deploy([], "full", 4000);
    assert.ok(rig.transcript.writes.includes("9 coils 108=0"));
    assert.deepEqual([told, rig.clock.pendingTimers], [[], 0]);
  });
});
