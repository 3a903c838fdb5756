import assert from "node:assert/strict";
import { FlowRig } from "../support/flow-rig";
import { importList } from "../support/list-import";

const LIST = `model,address,terminal,name,text,alarm,latch,station
S7244,1,DI1,leak,Water on the floor,true,yes,North
S7244,1,DI2,dry,Tank dry,,,North
S7244,1,DO1,pump,Pump,,,North
`;

describe("an imported I/O list", () => {
  afterEach(FlowRig.stop);

  it("runs, and keeps a latch and a running pump through a revision that renames their points", async () => {
    const first = importList(LIST);
    const [z, alarm] = [first.ofType("tab")[0].id, first.named("leak alarm").id];
    const conditions = [{ tag: "dry", test: "false" }];
    const flows = [
      ...first.flows,
      { id: "guard", type: "io-interlock", z, reach: "station", output: "pump", conditions },
      ...["leak", "dry"].map((tag) => ({ id: tag, type: "rs485-sim", z, reach: "station", action: "set", tag })),
    ];
    const running = (nodes) => nodes.filter(({ type }) => type !== "group").map((node) => ({ ...node, g: undefined }));
    const rig = await new FlowRig().start(running(flows));
    const moves = [];
    rig.plant.runtimes[0].simulation.moduleAt(1).relayMoved.on(({ id, on }) => moves.push(`${id} ${on}`));
    const send = (id, msg) => rig.ask(id, msg).then(() => rig.advance(1000));
    await send("guard", { payload: true });
    await send("leak", { payload: true });
    await send("leak", { payload: false });
    const standing = () =>
      rig
        .payloads(alarm, 2)
        .at(-1)
        .map(({ name, active }) => `${name} ${active}`);
    assert.deepEqual(standing(), ["leak alarm true"]);

    const revised = importList(LIST.replace("leak", "flood").replace("dry,", "empty,").replace("pump", "P1"), flows);
    await rig.deploy(running(revised.flows), "full", 2000);
    assert.deepEqual([standing(), moves], [["flood alarm true"], ["DO1 true"]]);

    await send("dry", { payload: true });
    await send(alarm, { ack: true });
    await send(alarm, { reset: true });
    assert.deepEqual([standing(), moves, rig.logged("error")], [[], ["DO1 true", "DO1 false"], []]);
  });
});
