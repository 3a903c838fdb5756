import { isBlank } from "../../../lib/base/fields";
import { groupBy } from "../../../lib/base/group-by";
import type { Placement } from "../../../lib/flows";
import type { TagIndex } from "../../../lib/flows/tag-index";
import { isTest, tagUses } from "../../../lib/flows/tag-uses";
import { textOf } from "../../../lib/flows/values";
import { tagKey } from "../../../lib/tags/names";
import type { EditorNode } from "../../editor/red";

/** Whether each of its names would mean the same, or at last one thing, if it looked in its own station only. */
export const isSelfContained = (index: TagIndex, { node, station }: Placement): boolean =>
  tagUses(node).every(({ name }) => index.find(name, { station, reach: "station" }).length === 1);

/**
 * The pasted nodes that are to keep to their station: copies of another station's, with `reach` left out, that find all
 * their tags in their own. Left as they are, they would go back to the original's tags as their own are renamed.
 * An imported flow that copies nothing stays as it is, and so does a group that was pasted into several stations.
 */
export function copiesToConfine(index: TagIndex, isNew: (node: EditorNode) => boolean): EditorNode[] {
  const users = index.placements.filter(({ node }) => !isTest(node) && tagUses(node).length > 0);
  const pasted = users.filter(({ source }) => isNew(source));
  if (pasted.length === 0) return [];
  const likeness = ({ node }: Placement): string =>
    JSON.stringify([node.type, node.name ?? "", tagUses(node).map(({ path, name }) => [path, name])]);
  const groupOf = ({ node }: Placement): string => tagKey(textOf(node.group));
  const originals = groupBy(
    users.filter(({ source }) => !isNew(source)),
    likeness,
  );
  const groups = groupBy(pasted, groupOf);
  const qualifies = (at: Placement): boolean =>
    isSelfContained(index, at) &&
    (originals.get(likeness(at)) ?? []).some(({ station }) => station !== at.station) &&
    (groupOf(at) === "" || (groups.get(groupOf(at)) ?? []).every(({ station }) => station === at.station));
  return [...new Set(pasted.map(({ source }) => source))].filter(
    (node) => isBlank(node.reach) && index.placementsOf(node.id).every(qualifies),
  );
}
