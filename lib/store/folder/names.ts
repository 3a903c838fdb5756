// The names in the folder that holds the stored state, the journal and the history.

export const JOURNAL_FOLDER = "rs485-io-journal";

export const HISTORY_FOLDER = "rs485-io-history";

/** Each project has a file of its own, because a clone has the same node ids. */
export const stateFileName = (project?: string): string =>
  project ? `rs485-io-state.${encodeURIComponent(project)}.json` : "rs485-io-state.json";

/** A file has this ending until all of it has been written. */
export const UNFINISHED = ".moving";

/** Whether this file or folder goes along when `stateDir` changes. */
export const isOurs = (name: string): boolean =>
  /^rs485-io-(state(\..*)?\.json|journal|history)(\.|$)/.test(name) && !name.endsWith(UNFINISHED);

/** A state file, its drafts, its reserve and its mark mean something only together. Their group has the file's name. */
export const groupOf = (name: string): string => name.replace(/\.(tmp|new|flushing|reserve-\d|outdated)$/, "");

export const isStateGroup = (group: string): boolean => group.endsWith(".json");
