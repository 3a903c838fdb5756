// The editor cannot look into a subflow that is packaged as a module. Only the runtime knows its tags.
import type { TagIndex } from "../../lib/flows/tag-index";
import { textOf } from "../../lib/flows/values";
import { tagKey } from "../../lib/tags/names";
import { stationsOf, type PackagedSubflow } from "../../lib/tags/stations";
import { RED } from "./red";
import { everything } from "./tags";

/** Found once for each state of the flows. */
const instanceNames = new WeakMap<TagIndex, string[]>();

function findInstanceNames(): string[] {
  const flows = everything();
  const packaged = new Map<string, PackagedSubflow>();
  for (const type of new Set(flows.map((node) => node.type))) {
    const definition = RED.nodes.getType(type);
    if (definition?.subflowModule) packaged.set(type, { name: textOf(definition.paletteLabel), nodes: [] });
  }
  const station = stationsOf(flows, packaged);
  return flows.filter(({ type }) => packaged.has(type)).map(({ id }) => station(id).name);
}

/** Whether a tag's name leads into an instance of a packaged subflow, as `Pump 3/level` may. */
export function leadsIntoPackage(index: TagIndex, name: string): boolean {
  const names = instanceNames.get(index) ?? findInstanceNames();
  instanceNames.set(index, names);
  return names.some((instance) => `/${tagKey(name)}`.includes(`/${tagKey(instance)}/`));
}
