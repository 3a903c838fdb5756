import { covers, type Scope } from "../../tags/names";
import type { Plant } from "../plant";
import { deviceStateOf, stateOf, type DeviceState, type TagState } from "../tag-states";

/** A node's station, and how far it reaches. */
export interface Reach {
  readonly stationId: string;
  readonly reach: Scope["reach"];
}

export interface TagsApi {
  /** Each tag within reach once, with its present value: the channels, and then the blocks. */
  list(within: Reach): TagState[];
  /** For each name, the key of the tag that it means, unless it means none or several. */
  keysOf(names: readonly string[], within: Reach): (string | undefined)[];
  /** Each device that has a node within reach. */
  devices(within: Reach): DeviceState[];
}

export function tagsPart(plant: Plant): TagsApi {
  const scopeOf = ({ stationId, reach }: Reach): Scope => ({ station: plant.stations.get(stationId), reach });
  return {
    list(within): TagState[] {
      const scope = scopeOf(within);
      const seen = new Set<string>();
      return plant.tags
        .list()
        .filter(({ station, target: { key } }) => covers(scope, station) && !seen.has(key) && seen.add(key))
        .map(stateOf);
    },
    keysOf(names, within): (string | undefined)[] {
      const scope = scopeOf(within);
      return names.map((name) => plant.tags.find(name, scope)).map(([tag, rival]) => (rival ? undefined : tag?.key));
    },
    devices(within): DeviceState[] {
      const scope = scopeOf(within);
      return plant.runtimes
        .flatMap(({ live }) => live.modules)
        .flatMap((module) => {
          const station = module.stations.find((its) => covers(scope, its));
          return station ? deviceStateOf(module, station) : [];
        });
    },
  };
}
