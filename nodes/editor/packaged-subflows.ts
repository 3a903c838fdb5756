// The editor cannot look into a subflow that is packaged as a module. Only the runtime knows its tags.
import type { FlowScope } from "../../lib/flows/placements";
import { TagIndex } from "../../lib/flows/tag-index";
import { textOf } from "../../lib/flows/values";
import { tagKey } from "../../lib/tags/names";
import { stationsOf, type PackagedSubflow } from "../../lib/tags/stations";
import { RED, type EditorNode } from "./red";

function packagedInstanceNames(flows: readonly EditorNode[]): string[] {
  const packaged = new Map<string, PackagedSubflow>();
  for (const type of new Set(flows.map((node) => node.type))) {
    const definition = RED.nodes.getType(type);
    if (definition?.subflowModule) packaged.set(type, { name: textOf(definition.paletteLabel), nodes: [] });
  }
  const station = stationsOf(flows, packaged);
  return flows.filter(({ type }) => packaged.has(type)).map(({ id }) => station(id).name);
}

/** It allows for a name that leads into an instance of a packaged subflow, as `Pump 3/level` may. */
export class IndexWithPackages extends TagIndex {
  /** Few flows have a missing name, so these are found then. */
  private instances: readonly string[] | undefined;

  constructor(private readonly flows: readonly EditorNode[]) {
    super(flows);
  }

  override mayKnowMore(scope: FlowScope, name: string): boolean {
    this.instances ??= packagedInstanceNames(this.flows);
    const leadsInto = (instance: string): boolean => `/${tagKey(name)}`.includes(`/${tagKey(instance)}/`);
    return super.mayKnowMore(scope, name) || this.instances.some(leadsInto);
  }
}
