// Starts 0.2.0/state/flow.json beside a state file. Its effects.json holds what release 0.2.0 then did.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { FlowRig, type RigOptions } from "../../support/flow-rig";
import { asJson, fixture } from "../fixtures";
import { request } from "./admin";

/** Every cause of a latch has gone, the level is between its thresholds, and the switch stands at Hand. */
export function blocksPlant(options?: RigOptions) {
  const rig = new FlowRig(options);
  const relays = Object.fromEntries(["A", "B", "C", "D"].map((name, index) => [name, rig.add("S7244", index + 1)]));
  const doors = rig.add("M7116", 5, { readings: { coilBytes: "reversed" } });
  const tank = rig.add("M1507", 6);
  for (const id of ["DI1", "DI2", "DI3"]) relays.A.setInput(id, true);
  for (const id of ["DI1", "DI2"]) relays.B.setInput(id, true);
  tank.setAnalog("AI0", 0.5);
  return { rig, relays, doors, tank };
}

/** Starts the flow with these files in the user directory. `look` gives the state of each block, and of the M7116. */
export async function startWith(files: Record<string, Buffer | string>, options?: RigOptions) {
  const { rig, relays } = blocksPlant(options);
  const flow = fixture("0.2.0/state/flow.json");
  for (const [name, content] of Object.entries(files)) writeFileSync(join(rig.userDir, name), content);
  const interlockOf = ({ id, output }) => {
    const [module, relay] = output.split("/");
    return { ...rig.payloads(id).at(-1), relay: relays[module].relay(relay) };
  };
  const look = async () => {
    await rig.advance(4000);
    rig.transcript.clear();
    await rig.advance(1000);
    const { alarms, blocks, interlocks } = (await request(rig, "GET", "control")).body;
    const stateOf = (node) => {
      const hasId = ({ id }) => id === node.id;
      if (node.type === "io-interlock") {
        // Only the stored words of a latch can name the module that was lost.
        return { ...interlockOf(node), blamesModule: interlocks.find(hasId).cause.en.includes("S7244") };
      }
      if (node.type !== "io-alarm") return { value: blocks.find(hasId).value };
      const { state = "normal", active, acked, since, raisedAt } = alarms.find(hasId) ?? {};
      return { state, active, acked, since, raisedAt };
    };
    const states = flow.filter(({ type }) => type.startsWith("io-")).map((node) => [node.id, stateOf(node)]);
    // An M7116 is read by its coils, which is function 1, only once their order is known.
    const doors = { functions: [...new Set(rig.transcript.to(5).map(({ fn }) => fn))] };
    return asJson({ ...Object.fromEntries(states), doors });
  };
  // Ten minutes after the file was saved.
  rig.clock.epoch += 700_000;
  await rig.start(flow, 0);
  return { rig, flow, relays, look };
}
