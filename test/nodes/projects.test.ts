import assert from "node:assert/strict";
import { alarm, CONTACTS, ControlRig, interlock, needs, RELAYS } from "../support/control-rig";
import { FlowRig } from "../support/flow-rig";

const PUMP = interlock({ demandTag: "want", conditions: [needs("a", "latch")] });
const PLANT = [CONTACTS, RELAYS, PUMP, alarm({ when: "false", latch: true })];

describe("Node-RED's Projects", () => {
  let rig: ControlRig;
  let activeProject: string | undefined;

  /** As Node-RED does it. */
  async function open(project: string, flow: object[]) {
    activeProject = project;
    await rig.during(rig.flows.stopFlows());
    rig.store(flow);
    await rig.deploying(rig.flows.load(true), 1500);
  }

  async function trip() {
    await rig.set({ a: false });
    await rig.set({ a: true });
  }

  const reset = () => rig.tell("lock", { reset: true });
  const alarmIsActive = () => rig.plant.tags.read("Alarm").value;

  async function startLatched(project: string | undefined) {
    activeProject = project;
    const get = (name) => (name === "projects" ? { activeProject } : undefined);
    rig = new ControlRig({ settings: { editorTheme: { projects: { enabled: true } }, get } });
    await rig.set({ a: true, want: true });
    await rig.start(PLANT);
    await trip();
    assert.deepEqual([rig.moved(), alarmIsActive()], [["pump on", "pump off"], true]);
  }
  afterEach(FlowRig.stop);

  it("keep a project's latches while another is open and deployed", async () => {
    await startLatched("A");
    await open("B", [CONTACTS]);
    await rig.deploy([RELAYS], "full", 500);
    await open("A", PLANT);
    assert.deepEqual([rig.moved(), alarmIsActive()], [[], true]);
    await reset();
    assert.deepEqual(rig.moved(), ["pump on"]);
  });

  it("bring no latch back that was reset in its own project", async () => {
    await startLatched("A");
    await open("B", [CONTACTS]);
    await open("A", PLANT);
    await reset();
    await open("B", [CONTACTS]);
    await open("A", PLANT);
    assert.deepEqual(rig.moved(), ["pump on", "pump off", "pump on"]);
  });

  it("keep a project's latches when its clone resets or deletes the same nodes", async () => {
    await startLatched("A");
    await open("clone", PLANT);
    assert.deepEqual(rig.moved(), []);
    await reset();
    await rig.deploy([CONTACTS], "full", 500);
    assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
    await open("A", PLANT);
    assert.deepEqual([rig.moved(), alarmIsActive()], [[], true]);
  });

  it("do not reset a latch by a switch to a clone that was last left running", async () => {
    await startLatched("A");
    await reset();
    await rig.tell("alarm", { reset: true });
    await open("clone", PLANT);
    assert.equal(alarmIsActive(), false);
    await trip();
    assert.equal(rig.moved().at(-1), "pump off");
    await open("A", PLANT);
    assert.deepEqual([rig.moved(), alarmIsActive()], [[], true]);
  });

  it("open the state that was stored in one file for all, and from then on the project's own", async () => {
    await startLatched(undefined);
    await rig.shutDown();
    activeProject = "../A";
    await rig.start(PLANT);
    assert.deepEqual([rig.moved(), alarmIsActive()], [[], true]);
    await reset();
    await rig.shutDown();
    await rig.start(PLANT);
    assert.deepEqual(rig.moved(), ["pump on", "pump off", "pump on"]);
  });
});
