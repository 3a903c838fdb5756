import { join } from "node:path";
import type { NodeAPI } from "node-red";
import type { PlantApi } from "../../lib/plant/api";
import { isReadOnly, runtimeOf } from "./runtime";

/** The journal of this process, which runs from the first call on. All projects share it, as they share the plant. */
export function journalOf(RED: NodeAPI): PlantApi["journal"] {
  const { journal } = runtimeOf(RED).plant;
  const { userDir } = RED.settings;
  journal.open({ folder: userDir ? join(userDir, "rs485-io-journal") : undefined, readOnly: isReadOnly(RED) });
  return journal;
}
