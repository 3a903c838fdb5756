import { join } from "node:path";
import type { NodeAPI } from "node-red";
import type { PlantApi } from "../../lib/plant/api";
import { JOURNAL_FOLDER } from "../../lib/store/folder/names";
import { isReadOnly, runtimeOf } from "./runtime";
import { stateFolderOf } from "./state-folder";

/** The journal of this process, which runs from the first call on. All projects share it, as they share the plant. */
export function journalOf(RED: NodeAPI): PlantApi["journal"] {
  const { journal } = runtimeOf(RED).plant;
  const folder = stateFolderOf(RED);
  journal.open({ folder: folder && join(folder.path, JOURNAL_FOLDER), readOnly: isReadOnly(RED) });
  return journal;
}
