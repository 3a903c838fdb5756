// What an operator's page needs besides the blocks' reports. Its node gets all of it after each deploy, and asks for
// the changes only while somebody looks.
import type { Text } from "../../base/text";
import { ALARM } from "../../control/blocks/alarm/declaration";
import type { Block } from "../../control/engine/block";
import { EVENT_KINDS } from "../../events/event";
import { covers } from "../../tags/names";
import type { TagValue } from "../../tags/reading";
import { STATE_KIND } from "../../tags/states";
import { shownOf, type Tag } from "../../tags/tag";
import { limitsOn, type TagLimit } from "../limits";
import type { Plant } from "../plant";
import {
  devicesWithin,
  scopeOf,
  stateOf,
  tagsOnPage,
  type DeviceState,
  type Reach,
  type TagState,
} from "../tag-states";
import { ById } from "./by-id";
import type { OfferedRelay } from "./modules";
import type { Start, Teller } from "./part";

interface PageNode {
  readonly id: string;
  readonly within: Reach;
  /** The names in its list of tags. */
  readonly listed: readonly string[];
  /** Those of them that it hides. */
  readonly hidden: readonly string[];
}

export interface StationView {
  readonly tags: TagState[];
  readonly devices: readonly DeviceState[];
  readonly relays: readonly OfferedRelay[];
  /** For each listed name, the key of the tag that it means, unless it means none or several. */
  readonly listedKeys: readonly (string | undefined)[];
}

export interface StationChanges {
  /** By their places in `StationView.tags`. */
  readonly tags: readonly (readonly [place: number, value: TagValue | null, why: Text | undefined])[];
  readonly devices: readonly DeviceState[];
}

interface PageNews {
  readonly view: StationView;
  /** Something may have changed since the node last asked. */
  readonly changed: undefined;
}

export interface PagesPart {
  readonly nodes: { readonly page: Start<PageNode, PageNews> };
  readonly queries: {
    "page.changes"(id: string): StationChanges;
    /** Those of the blocks within the page's reach, on the tag with this key. */
    "page.limits"(id: string, key: string): TagLimit[];
  };
  /** The tags of all pages, as of the last deploy. */
  shownTags(): Tag[];
}

type RelaysWithin = (within: Reach) => OfferedRelay[];

class WatchedStation {
  /** Without the hidden tags and the spare inputs. */
  shown: readonly Tag[] = [];
  /** Each tag, with what the node was last told of it. */
  private tags: { readonly tag: Tag; value: TagValue | null; why: string | undefined }[] = [];
  private hasToldOfChange = false;
  private unfollow: readonly (() => void)[] = [];

  constructor(
    private readonly plant: Plant,
    private readonly node: PageNode,
    private readonly tell: Teller<PageNews>,
  ) {}

  get blocks(): Block[] {
    const scope = scopeOf(this.plant, this.node.within);
    return this.plant.blocks.all.filter((block) => covers(scope, block.scope.station));
  }

  deployed(relaysWithin: RelaysWithin): void {
    const { plant } = this;
    const { within, listed, hidden } = this.node;
    const scope = scopeOf(plant, within);
    const meant = listed.map((name) => plant.tags.find(name, scope)).map(([tag, rival]) => (rival ? undefined : tag));
    const named = tagsOnPage(plant, within, meant);
    const tags = named.map(stateOf);
    const listedKeys = meant.map((tag) => tag?.key);
    const hiddenNames = new Set(hidden);
    const hiddenKeys = new Set(listedKeys.filter((_, place) => hiddenNames.has(listed[place] ?? "")));
    this.shown = named
      .filter(({ target: { key }, beside = key }) => !hiddenKeys.has(key) && !hiddenKeys.has(beside))
      .filter(({ target, unnamed }) => !unnamed || target.output || meant.includes(target))
      .map(({ target }) => target)
      // An alarm with no name is in no list of tags, and the page shows it all the same.
      .concat(this.blocks.filter(({ kind, name, id }) => kind === ALARM.name && name === id));
    this.tags = named.map(({ target }, place) => ({
      tag: target,
      value: tags[place]?.value ?? null,
      why: tags[place]?.why?.en,
    }));
    this.tell.state("view", { tags, devices: devicesWithin(plant, within), relays: relaysWithin(within), listedKeys });
    this.keepFresh(named.map(({ target }) => target).filter(({ kind }) => kind === STATE_KIND));
  }

  /** Only a request shows whether a device is online, and value events ask for no state tag. */
  keepFresh(states: readonly Tag[]): void {
    const stale = this.unfollow;
    this.unfollow = states.flatMap((tag) => tag.device?.follow(() => undefined, {}, [tag]) ?? []);
    for (const stop of stale) stop();
  }

  changed(): void {
    if (!this.hasToldOfChange) this.tell.state("changed", undefined);
    this.hasToldOfChange = true;
  }

  takeChanges(): StationChanges {
    const tags: StationChanges["tags"][number][] = [];
    this.hasToldOfChange = false;
    this.tags.forEach((told, place) => {
      const { value = null, why } = shownOf(told.tag);
      if (value === told.value && why?.en === told.why) return;
      told.value = value;
      told.why = why?.en;
      tags.push([place, value, why]);
    });
    return { tags, devices: devicesWithin(this.plant, this.node.within) };
  }
}

export function pagesPart(plant: Plant, relaysWithin: RelaysWithin): PagesPart {
  const stations = new ById<WatchedStation>();
  plant.applied.on((cause) => {
    if (cause !== "shutdown") for (const station of stations.all) station.deployed(relaysWithin);
  });
  return {
    nodes: {
      page(node, tell): () => void {
        const station = new WatchedStation(plant, node, tell);
        const filter = node.within.reach === "station" ? { stationId: node.within.stationId } : {};
        const changed = (): void => station.changed();
        const stopHearing = plant.events.on(
          { hear: changed, failed: changed },
          { ...filter, kinds: [...EVENT_KINDS, "value"] },
        );
        const stopPolling = plant.values.want(filter.stationId);
        return stations.add(node.id, station, () => {
          stopHearing();
          stopPolling();
          station.keepFresh([]);
        });
      },
    },
    queries: {
      "page.changes": (id) => stations.get(id).takeChanges(),
      "page.limits": (id, key) => limitsOn(key, stations.get(id).blocks),
    },
    shownTags: () => stations.all.flatMap(({ shown }) => shown),
  };
}
