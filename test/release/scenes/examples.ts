// Presses the buttons of each example of release 0.2.0. Its examples.json holds what came of that.
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { coreNode, FlowRig } from "../../support/flow-rig";
import { PanelRig } from "../../support/panel-rig";
import { asJson, fixture, FIXTURES } from "../fixtures";
import { request } from "./admin";

const COMMON = ["20-inject", "21-debug", "25-status", "60-link", "90-comment"].map((name) => `common/${name}`);
const CORE = [...COMMON, "function/10-switch", "function/15-change", "sequence/17-split"].map(coreNode);

/** Takes the place of MQTT, HTTP and dashboard nodes, so that no test opens a connection. */
const standIn = (RED) =>
  RED.nodes.registerType("stand-in", function (config) {
    RED.nodes.createNode(this, config);
    this.on("input", (msg, send, done) => done());
  });

export const OTHER_NODES = [...CORE, standIn];

/** Inject and delay nodes keep real time, so a test presses the one and does without the other. */
export function runnable(node) {
  if (node.type === "inject") return { ...node, once: false, repeat: "" };
  const standsIn = /^(mqtt|ui-|http request|delay)/.test(node.type);
  return standsIn ? { id: node.id, z: node.z, type: "stand-in", wires: node.wires } : node;
}

/** Where pressing each button once, from the first to the last, would show little. A name means all that have it. */
const BUTTONS = {
  "air-lock": ["Card outside", "Open outer door", "Card inside", "Shut outer door", "Card inside"],
  fan: ["Give the permit", "Humid", "Off by hand", "Back to automatic", "Withdraw it"],
  "lift-station": ["Auto", "Storm", "High float up", "Pump 1 breaks", "Press reset", "Low float down"],
  "lift-station-page": [],
  "start-and-stop": [
    "Press start",
    "Open the guard",
    "Bypass guard for 1 min",
    "Press start",
    "Overload",
    "Cooled down",
    "Press reset",
    "Press start",
    "Press stop",
  ],
};

const nodesOf = (name: string) => fixture(`0.2.0/examples/${name}.json`);

/** The page needs its station, and a group that takes it. */
function rigFor(name: string) {
  if (name !== "lift-station-page") {
    const nodes = nodesOf(name);
    return { rig: new FlowRig({ nodes: OTHER_NODES }), nodes, flow: nodes.map(runnable) };
  }
  const rig = new PanelRig();
  rig.options.nodes.push(...OTHER_NODES);
  const nodes = [...nodesOf("lift-station"), ...nodesOf(name)];
  return { rig, nodes, flow: nodes.map((node) => (node.type === "ui-group" ? node : runnable(node))) };
}

async function play(name: string) {
  const { rig, nodes, flow } = rigFor(name);
  const injects = nodes.filter(({ type }) => type === "inject");
  const look = async (after: string) => {
    await rig.advance(2200);
    const { interlocks, alarms } = (await request(rig, "GET", "control")).body;
    return {
      after,
      on: interlocks.filter(({ state }) => state.on).map(({ name }) => name),
      latched: interlocks.filter(({ state }) => state.latched).map(({ name }) => name),
      alarms: alarms.map(({ name, state }) => `${name}: ${state}`).sort(),
    };
  };
  // A Sunday in every time zone, when no schedule runs.
  rig.clock.epoch = new Date(2026, 0, 4, 12).getTime();
  // The test helper cannot start with more than one Catch node, but it can deploy them.
  await rig.start([], 0);
  await rig.deploy(flow, "full", 10);
  for (const { id } of injects.filter(({ once, repeat }) => once || repeat)) await rig.ask(id);
  const steps = [await look("the start")];
  const complaints = [...rig.logged("error"), ...rig.logged("warn")];
  for (const button of BUTTONS[name] ?? new Set(injects.map(({ name }) => name))) {
    for (const { id } of injects.filter(({ name }) => name === button)) await rig.ask(id);
    steps.push(await look(button));
  }
  const outlets = nodes.filter(({ type }) => type === "debug" || type === "mqtt out");
  const reached = outlets.filter(({ id }) => rig.dones.some((done) => done.id === id));
  const failed = rig.dones.filter(({ error }) => error).map(({ id, error }) => `${id}: ${error.code}`);
  const page = rig instanceof PanelRig ? rig.widget.group : undefined;
  return asJson({ complaints, failed, steps, reached: reached.map(({ name }) => name), page });
}

export const EXAMPLE_SCENES = Object.fromEntries(
  readdirSync(join(FIXTURES, "0.2.0", "examples"))
    .map((file) => basename(file, ".json"))
    .map((name) => [name, () => play(name)]),
);
