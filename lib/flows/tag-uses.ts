// Where the nodes of plain flows name tags.
import { DECLARATIONS } from "../control/blocks/declarations";
import { PANEL } from "../panel/settings";
import { SIM } from "../simulation/sim-settings";
import { readReach, type Scope } from "../tags/names";
import { tagUsesIn, type Settings, type TagUse } from "../tags/settings";
import { TEST } from "../testing/settings";
import type { Values } from "./node";
import { textOf, valueAt } from "./values";

const SETTINGS = new Map([...DECLARATIONS, PANEL, SIM, TEST].map(({ nodeType, settings }) => [nodeType, settings]));

/** Undefined for a type of node that neither is a block nor names tags. */
export const declaredSettings = (type: string): Settings | undefined => SETTINGS.get(type);

/** @param node with its type, as the flows or its panel have it */
export const tagUses = (node: Readonly<Values>): TagUse[] => tagUsesIn(declaredSettings(String(node.type)) ?? {}, node);

/** A page controls nothing by itself. Its `group` is a `ui-group`, and not a group of interlocks. */
export const isPage = ({ type }: { readonly type: string }): boolean => type === PANEL.nodeType;

/** A test runs only on a copy of the flows, so it uses no module and owns nothing. */
export const isTest = ({ type }: { readonly type?: unknown }): boolean => type === TEST.nodeType;

/** A test has no `reach`: its names are those of its own station. */
export const reachOf = (node: Readonly<Values>): Scope["reach"] => (isTest(node) ? "station" : readReach(node, []));

type NameUse = Pick<TagUse, "path" | "name">;

/** A bypass names a condition as its interlock does. For one in another station, that is no name of the test's. */
function bypassedBy(test: Readonly<Values>): NameUse[] {
  const steps: unknown[] = Array.isArray(test.steps) ? test.steps : [];
  return steps.flatMap((step, index) => {
    const name = textOf(valueAt(step, "msg.bypass.tag")).trim();
    const isNear = !textOf(valueAt(step, "tag")).includes("/");
    return name && isNear ? { path: `steps.${index}.msg.bypass.tag`, name } : [];
  });
}

/** The names that follow a rename: those that a node uses, and those in a test's messages. */
export const namesToFollow = (node: Readonly<Values>): NameUse[] =>
  isTest(node) ? [...tagUses(node), ...bypassedBy(node)] : tagUses(node);
