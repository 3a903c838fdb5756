// Where the nodes of plain flows name tags.
import { isBlank, isRecord, toNumber } from "../base/fields";
import { BLOCK_KINDS } from "../control/blocks";
import { readReach, type Scope } from "../tags/names";
import type { Placement } from "./placements";
import { textOf } from "./values";

const TAKES_TAGS = new Set([...BLOCK_KINDS.map(({ nodeType }) => nodeType), "io-panel", "rs485-sim"]);
const NAMES_A_TAG = /^(tag|source|feedback|horn|output|[a-z]+Tag)$/;
const NUMBER_OR_TAG = /^(limit|until)$/;

export interface NameUse {
  readonly user: Placement;
  readonly scope: Scope;
  /** Such as `source` or `conditions.0.tag`. */
  readonly path: string;
  readonly name: string;
}

function namesIn(values: unknown, prefix = ""): { path: string; name: string }[] {
  return Object.entries(isRecord(values) ? values : {}).flatMap(([key, value]) => {
    if (Array.isArray(value)) return value.flatMap((row, index) => namesIn(row, `${prefix}${key}.${index}.`));
    const isName = NAMES_A_TAG.test(key) || (NUMBER_OR_TAG.test(key) && toNumber(value) === undefined);
    return isName && !isBlank(value) ? { path: prefix + key, name: textOf(value).trim() } : [];
  });
}

/** Also the names that a node keeps but does not need with its other settings, such as a limit for the test `true`. */
export function nameUses(user: Placement): NameUse[] {
  if (!TAKES_TAGS.has(user.node.type)) return [];
  const scope = { station: user.station, reach: readReach(user.node, []) };
  return namesIn(user.node).map((use) => ({ user, scope, ...use }));
}
