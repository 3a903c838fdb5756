// Whether a computer lacks a port, judged without asking it about any one path. The editor bundles this.

export interface DeviceNames {
  /** Windows ignores case in a port's name, and a `\\.\` before it. Its names are then given in capitals. */
  readonly windows: boolean;
  /** Each folder that has been looked into, with all its devices. `""` is for names with no folder. */
  readonly folders: readonly { readonly folder: string; readonly names: readonly string[] }[];
}

/** False for a port in any other folder, such as a link to a pty in /tmp. */
export function lacksPort({ windows, folders }: DeviceNames, port: string): boolean {
  const path = windows ? port.replace(/^\\\\\.\\/, "").toUpperCase() : port;
  const cut = path.lastIndexOf("/") + 1;
  const names = folders.find(({ folder }) => folder === path.slice(0, cut))?.names;
  return names !== undefined && !names.includes(path.slice(cut));
}
