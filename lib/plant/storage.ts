import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Place } from "../store/archive/disk";
import { HISTORY_FOLDER, JOURNAL_FOLDER, stateFileName } from "../store/folder/names";
import { chooseFolder, type StateFolder } from "../store/folder/state-folder";
import type { StatePaths } from "../store/stored-state";
import type { Plant } from "./plant";
import type { PlantDocument, Storage } from "./protocol";

function projectsIn(userDir: string): string[] {
  try {
    return readdirSync(join(userDir, "projects")).filter((name) => !name.startsWith("."));
  } catch {
    return [];
  }
}

/** It moves the files, if another folder has been named. */
function folderOf(plant: Plant, { folders, readOnly }: Storage): StateFolder | undefined {
  if (!folders) return undefined;
  const { userDir, wanted } = folders;
  return chooseFolder(wanted, {
    userDir,
    readOnly,
    projects: () => projectsIn(userDir),
    say: (notice) => plant.said.emit(notice),
  });
}

/**
 * Opens the stored state, the journal and the history. Each project has a state of its own, and all share the others.
 * @param storage undefined for a plant that is to touch no file
 * @param document the one that is being applied
 */
export function openStorage(
  plant: Plant,
  storage: Storage | undefined,
  document: () => PlantDocument | undefined,
): void {
  const folder = storage && folderOf(plant, storage);
  const { memory } = plant.surroundings;
  const onDisk = (): StatePaths | undefined =>
    folder && {
      own: join(folder.path, stateFileName((document() ?? storage).project)),
      common: join(folder.path, stateFileName()),
      readOnly: storage.readOnly,
      outdated: folder.outdated,
    };
  if (storage) {
    const placeOf = (name: string): Place => ({
      folder: folder && join(folder.path, name),
      readOnly: storage.readOnly,
    });
    plant.journal.open(placeOf(JOURNAL_FOLDER));
    plant.history.open(placeOf(HISTORY_FOLDER));
  }
  plant.blocks.open({
    memory,
    paths: () => memory?.paths ?? onDisk(),
    flows: () => document()?.flows ?? { edited: false, types: new Map() },
  });
}
