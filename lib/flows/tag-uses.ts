// Where the nodes of plain flows name tags.
import { DECLARATIONS } from "../control/blocks/declarations";
import { PANEL } from "../panel/settings";
import { SIM } from "../simulation/sim-settings";
import { tagUsesIn, type Settings, type TagUse } from "../tags/settings";
import { TEST } from "../testing/settings";
import type { Values } from "./node";

const SETTINGS = new Map([...DECLARATIONS, PANEL, SIM, TEST].map(({ nodeType, settings }) => [nodeType, settings]));

/** Undefined for a type of node that neither is a block nor names tags. */
export const declaredSettings = (type: string): Settings | undefined => SETTINGS.get(type);

/** @param node with its type, as the flows or its panel have it */
export const tagUses = (node: Readonly<Values>): TagUse[] => tagUsesIn(declaredSettings(String(node.type)) ?? {}, node);

/** A page controls nothing by itself. Its `group` is a `ui-group`, and not a group of interlocks. */
export const isPage = ({ type }: { readonly type: string }): boolean => type === PANEL.nodeType;
