// A station as rows. This is the one place that says what a page shows, and so which commands it may give.
import { groupBy } from "../../../lib/base/group-by";
import type { AlarmTypes } from "../../../lib/control/blocks/alarm/alarm";
import { listedAmong } from "../../../lib/control/blocks/alarm/report";
import type { DutyTypes } from "../../../lib/control/blocks/duty/duty";
import type { InterlockTypes } from "../../../lib/control/blocks/interlock/interlock";
import type { InterlockReport } from "../../../lib/control/blocks/interlock/report";
import type { BlockTypes } from "../../../lib/control/engine/block";
import type { ValueReport } from "../../../lib/control/engine/value-report";
import type { PlantApi, Reach, TagState } from "../../../lib/plant/api";
import type { BlocksApi } from "../../../lib/plant/blocks-api";
import type { Station } from "../../../lib/tags/names";
import { SECTIONS } from "../protocol";
import type { PanelSettings } from "../../../lib/panel/settings";
import { atOnce, type Work } from "../work";
import { alarmRow } from "./alarm";
import { deviceRow } from "./device";
import { headlineOf } from "./headline";
import { interlockRow } from "./interlock";
import type { LiveRow } from "./row";
import { TagRows } from "./tag";

/** The counter of each interlock's running time, by the interlock's id. One that two of them could claim is neither's. */
function hoursOf(interlocks: readonly InterlockReport[], tags: readonly TagState[]): Map<string, TagState> {
  const owners = new Map<string, string | undefined>();
  for (const { id, relayKey, feedbackKeys } of interlocks)
    for (const key of new Set([id, relayKey ?? id, ...feedbackKeys])) owners.set(key, owners.has(key) ? undefined : id);
  const hours = new Map<string, TagState>();
  for (const tag of tags) {
    const id = owners.get(tag.hoursOf ?? "");
    if (id !== undefined && !hours.has(id)) hours.set(id, tag);
  }
  return hours;
}

/** The keys of the duties that want more members than have a demand. */
function shortDuties(duties: readonly ValueReport[], interlocks: readonly InterlockReport[]): Set<string | undefined> {
  const demanded = interlocks.filter(({ state }) => state.demand);
  const members = groupBy(demanded, ({ dutyKey }) => dutyKey);
  const isShort = ({ id, value }: ValueReport): boolean => Number(value) > (members.get(id)?.length ?? 0);
  return new Set(duties.filter(isShort).map(({ id }) => id));
}

/** A report takes long to make, so only so many are made in one go. */
const REPORTS_PER_STEP = 25;

/** @param only the id of the one block that is wanted */
function* reportsOf<T extends BlockTypes>(blocks: BlocksApi, kind: string, only?: string): Work<T["report"][]> {
  const ids = only === undefined ? blocks.ids(kind) : [only];
  const reports: T["report"][] = [];
  for (let from = 0; from < ids.length; from += REPORTS_PER_STEP) {
    reports.push(...blocks.reports<T>(kind, ids.slice(from, from + REPORTS_PER_STEP)));
    yield;
  }
  return reports;
}

/** A row that is not made yet, since that is most of the work. */
interface Draft {
  readonly key: string;
  /** The keys of the tags by which the node's list may mean it. */
  readonly tags: readonly string[];
  make(): LiveRow;
}

/** The keys of the listed tags: the place of each in the list, and those that are hidden. */
interface Listing {
  readonly places: ReadonlyMap<string | undefined, number>;
  readonly hidden: ReadonlySet<string | undefined>;
}

const isHidden = ({ tags }: Draft, { hidden }: Listing): boolean => tags.some((key) => hidden.has(key));

/** What one node shows of the plant. */
export class StationRows {
  private tagRows: TagRows;

  constructor(
    private readonly plant: PlantApi,
    private readonly within: Reach,
    private readonly settings: Pick<PanelSettings, "tags" | "readOnly">,
  ) {
    this.tagRows = new TagRows(plant);
  }

  /** Call it after each deploy, which may have changed anything about a tag. */
  deployed(): void {
    this.tagRows = new TagRows(this.plant);
  }

  /** The headline, and then the rows in their order. */
  *all(): Work<LiveRow[]> {
    const listing = this.listing();
    const made: { row: LiveRow; place: number; hidden: boolean }[] = [];
    for (const draft of yield* this.drafts(listing)) {
      const places = draft.tags.map((key) => listing.places.get(key) ?? Infinity);
      const place = Math.min(this.settings.tags.length, ...places);
      made.push({ row: this.allowed(draft.make()), place, hidden: isHidden(draft, listing) });
      yield;
    }
    const bySection = groupBy(made, ({ row }) => row.section);
    const sorted = SECTIONS.flatMap((section) => bySection.get(section)?.sort((a, b) => a.place - b.place) ?? []);
    yield;
    // A hidden interlock still counts for the headline, which must not say that all is well while it is latched.
    const headline = headlineOf(sorted.map(({ row }) => row));
    return [headline, ...sorted.filter(({ hidden }) => !hidden).map(({ row }) => row)];
  }

  /** One row, if the page shows it, with the commands that it offers at this moment. */
  one(key: string): LiveRow | undefined {
    const listing = this.listing();
    const draft = atOnce(this.drafts(listing, key)).find((each) => each.key === key);
    return draft && !isHidden(draft, listing) ? this.allowed(draft.make()) : undefined;
  }

  private allowed(row: LiveRow): LiveRow {
    return this.settings.readOnly && row.offers.length > 0 ? { ...row, offers: [] } : row;
  }

  private listing(): Listing {
    const listed = this.settings.tags;
    const keys = this.plant.tags.keysOf(
      listed.map(({ tag }) => tag),
      this.within,
    );
    return {
      places: new Map(keys.map((key, index) => [key, index])),
      hidden: new Set(keys.filter((_, index) => listed[index]?.hide)),
    };
  }

  /** @param only the key of the one row that is wanted. No other block is then looked at. */
  private *drafts({ places, hidden }: Listing, only?: string): Work<Draft[]> {
    const { plant, within, tagRows } = this;
    const { blocks } = plant;
    const isNear = ({ station }: { station: Station }): boolean =>
      within.reach === "plant" || station.id === within.stationId;
    const tags = plant.tags.list(within).filter(({ key }) => !hidden.has(key));
    yield;
    const alarms = listedAmong(yield* reportsOf<AlarmTypes>(blocks, "alarm", only)).filter(isNear);
    yield;
    const everyInterlock = yield* reportsOf<InterlockTypes>(blocks, "interlock", only);
    const short = shortDuties(yield* reportsOf<DutyTypes>(blocks, "duty", only), everyInterlock);
    const interlocks = everyInterlock.filter(isNear);
    const hours = hoursOf(interlocks, tags);
    const relays = new Map(plant.modules.offeredRelays(within).map((relay) => [relay.key, relay]));
    const shownElsewhere = new Set([
      ...alarms.map(({ id }) => id),
      ...interlocks.flatMap(({ id, relayKey }) => [id, relayKey]),
      ...[...hours.values()].map(({ key }) => key),
    ]);
    // A normal alarm is no news. A spare channel shows only where the user has asked for that very one.
    const isShown = ({ key, kind, unnamed, value }: TagState): boolean =>
      !shownElsewhere.has(key) &&
      (kind !== "alarm" || value === null) &&
      (!unnamed || places.has(key) || relays.get(key)?.alone === true);

    return [
      // A standing alarm is neither hidden nor moved.
      ...alarms.map((alarm) => ({ key: alarm.id, tags: [], make: () => alarmRow(alarm, blocks) })),
      ...plant.tags.devices(within).flatMap((device) => {
        const { key, fault } = device;
        return fault ? { key, tags: [], make: () => deviceRow(device, fault) } : [];
      }),
      ...interlocks.map((interlock) => {
        const { id, relayKey = id, dutyKey } = interlock;
        const make = (): LiveRow => interlockRow(interlock, short.has(dutyKey), hours.get(id), blocks);
        // An interlock may go by its relay's name.
        return { key: id, tags: [id, relayKey], make };
      }),
      ...tags
        .filter(isShown)
        .map((tag) => ({ key: tag.key, tags: [tag.key], make: () => tagRows.of(tag, relays.get(tag.key)) })),
    ];
  }
}
