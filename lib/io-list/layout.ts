// Puts an import's new nodes in groups, below what their tabs already hold.
import { toNumber } from "../base/fields";
import { groupBy } from "../base/group-by";
import type { FlowNode } from "../flows";
import { textOf } from "../flows/values";
import type { Draft } from "./draft";

const GRID = 20;
const ROW = 60;
/** Room for a group's name above its first row, and for a status below its last. */
const PADDING = { side: 26, top: 41, bottom: 41 };
const MARGIN = { left: 34, top: 39 };
const WIDEST_GROUP = 1000;
/** A status is often wider than its node. */
const NARROWEST_COLUMN = 300;
/** Node-RED's canvas ends at 8000. */
const LOWEST = 7900;

export interface NewGroup {
  readonly tab: string;
  readonly name: string;
  /** It has the first row to itself, since its status may be long. */
  readonly first?: string;
  readonly others: readonly string[];
}

const onGrid = (size: number): number => Math.ceil(size / GRID) * GRID;

/** A little more than the editor draws, since only a browser can measure text. */
function widthOf(label: string): number {
  const letters = [...label].reduce(
    (sum, letter) => sum + (letter > "\u2e7f" ? 15 : /[A-Zmw]/.test(letter) ? 11 : 8),
    0,
  );
  return onGrid(Math.max(100, letters + 60));
}

/** The lowest edge of a group or a node. A node grows with its outputs. */
function bottomOf({ type, y, h, wires }: FlowNode): number {
  const outputs = Array.isArray(wires) ? wires.length : 0;
  return (toNumber(y) ?? 0) + (type === "group" ? (toNumber(h) ?? 0) : Math.max(40, outputs * 8 + 20));
}

function layOutTab(draft: Draft, groups: readonly NewGroup[], existing: readonly FlowNode[]): void {
  const top = existing.reduce((lowest, node) => Math.max(lowest, onGrid(bottomOf(node) + GRID) - 1), MARGIN.top);
  let x = MARGIN.left;
  let y = top;
  let right = 0;
  for (const { tab, name, first, others } of groups) {
    const width = (id: string): number => widthOf(textOf(draft.node(id)?.name) || name);
    const lead = first === undefined ? 0 : 1;
    const pitch = others.reduce((widest, id) => Math.max(widest, width(id) + 2 * GRID), NARROWEST_COLUMN);
    const fitting = Math.max(1, Math.floor(WIDEST_GROUP / pitch));
    const rows = Math.max(Math.ceil(others.length / fitting), Math.min(others.length, 4));
    const columns = rows === 0 ? 1 : Math.ceil(others.length / rows);
    const w = columns * pitch - 2 * GRID + 2 * PADDING.side;
    const h = PADDING.top + (lead + rows - 1) * ROW + PADDING.bottom;
    if (y + h > LOWEST && y > top) {
      x = onGrid(right + GRID) + MARGIN.left;
      y = top;
    }
    const nodes = [...(first === undefined ? [] : [first]), ...others];
    const g = draft.newId("group", nodes[0]);
    const put = (id: string, left: number, row: number): void =>
      draft.edit(id, { g, x: x + PADDING.side + left + width(id) / 2, y: y + PADDING.top + row * ROW });
    if (first !== undefined) put(first, 0, 0);
    others.forEach((id, index) => put(id, Math.floor(index / rows) * pitch, lead + (index % rows)));
    draft.add({ id: g, type: "group", z: tab, name, style: { label: true }, nodes, x, y, w, h });
    y = y + onGrid(h + GRID);
    right = Math.max(right, x + w);
  }
}

export function layOut(draft: Draft, groups: readonly NewGroup[]): void {
  const existing = groupBy(draft.before, ({ z }) => z);
  const filled = groups.filter(({ first, others }) => first !== undefined || others.length > 0);
  for (const [tab, own] of groupBy(filled, (group) => group.tab)) layOutTab(draft, own, existing.get(tab) ?? []);
}
