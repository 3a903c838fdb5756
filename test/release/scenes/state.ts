// Starts fixtures/state/flow.json beside a state file. fixtures/state/effects.json holds what release 0.1.0 then did.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { FlowRig } from "../../support/flow-rig";
import { asJson, fixture } from "../fixtures";

export const STATE_FILE = "rs485-io-state.json";

/** The stop is closed again, the level is between its thresholds, and the M7116 does not answer. */
export function statePlant() {
  const rig = new FlowRig();
  const contacts = rig.add("S7244", 1);
  const relays = rig.add("S7244", 2);
  const tank = rig.add("M1507", 3);
  for (const id of ["DI1", "DI2", "DI3"]) contacts.setInput(id, true);
  relays.setInput("DI2", true);
  tank.setAnalog("AI0", 0.5);
  return { rig, contacts, relays, tank };
}

/** Starts the flow with these files in the user directory. `look` gives the state of each interlock and alarm. */
export async function startWith(files: Record<string, Buffer | string>) {
  const { rig, relays, tank } = statePlant();
  const flow = fixture("state/flow.json");
  for (const [name, content] of Object.entries(files)) writeFileSync(join(rig.userDir, name), content);
  const relayOf = (output) => (output.startsWith("Tank") ? tank : relays).relay(output.split("/")[1]);
  const look = async () => {
    await rig.advance(3000);
    await rig.ask("unacked", { list: true });
    await rig.advance(0);
    const standing = rig.payloads("unacked", 2).at(-1);
    const stateOf = ({ id, type, output }) =>
      type === "io-interlock"
        ? { ...rig.payloads(id).at(-1), relay: relayOf(output) }
        : (standing.find((row) => row.id === id) ?? "normal");
    const controls = flow.filter(({ type }) => type.startsWith("io-"));
    return asJson(Object.fromEntries(controls.map((node) => [node.id, stateOf(node)])));
  };
  await rig.start(flow, 0);
  return { rig, flow, look };
}
