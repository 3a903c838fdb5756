// Brings a state file of an earlier format up to the present one, a version at a time.
import { isRecord } from "../base/fields";

/** A file as it was parsed. Nothing about it has been checked. */
export type Parsed = Readonly<Record<string, unknown>>;

/** Version 1 had a part for each of its two kinds of block. Version 2 has one part, in which each entry names its kind. */
function fromVersion1({ interlocks, alarms, lost }: Parsed): Parsed {
  const entries = (kind: string, part: unknown): [string, unknown][] =>
    Object.entries(isRecord(part) ? part : {}).map(([id, entry]) => [id, isRecord(entry) ? { ...entry, kind } : entry]);
  return {
    blocks: Object.fromEntries([...entries("alarm", alarms), ...entries("interlock", interlocks)]),
    // Without one of the parts, nobody can say which nodes have lost their state.
    lost: isRecord(interlocks) && isRecord(alarms) ? lost : undefined,
  };
}

/** The step from version 1 to 2 comes first. A new format adds one step, and never changes an old one. */
const STEPS = [fromVersion1];

export const STATE_VERSION = STEPS.length + 1;

/** @returns undefined for a version that this release does not know. The result is yet to be checked. */
export function migrate(file: Parsed): Parsed | undefined {
  const { version } = file;
  if (typeof version !== "number" || !Number.isInteger(version) || version < 1 || version > STATE_VERSION)
    return undefined;
  return STEPS.slice(version - 1).reduce((older, step) => step(older), file);
}
