// A station as rows. This is the one place that says what a page shows, and so which commands it may give.
import { asFault, FAULT_SUMMARIES, type Fault } from "../../../lib/base/fault";
import { groupBy } from "../../../lib/base/group-by";
import type { AlarmTypes } from "../../../lib/control/blocks/alarm/alarm";
import { listedAmong } from "../../../lib/control/blocks/alarm/report";
import type { DutyTypes } from "../../../lib/control/blocks/duty/duty";
import type { InterlockTypes } from "../../../lib/control/blocks/interlock/interlock";
import type { InterlockReport } from "../../../lib/control/blocks/interlock/report";
import type { SequenceTypes } from "../../../lib/control/blocks/sequence/sequence";
import type { BlockHeading } from "../../../lib/control/engine/heading";
import type { ValueReport } from "../../../lib/control/engine/value-report";
import type { PlantClient } from "../../../lib/link/client";
import type { Restarts } from "../../../lib/link/supervisor";
import type { Reach, StationView, TagState } from "../../../lib/plant/protocol";
import type { Station } from "../../../lib/tags/names";
import type { Shown } from "../chart/subject";
import { SECTIONS } from "../protocol";
import type { PanelSettings } from "../../../lib/panel/settings";
import { atOnce, type Work } from "../work";
import { alarmRow } from "./alarm";
import { crossedLevelsRow } from "./crossed-levels";
import { deviceRow } from "./device";
import { headline, headlineOf } from "./headline";
import { interlockRow } from "./interlock";
import { RESTART_KEY, restartRow } from "./restart";
import type { LiveRow } from "./row";
import { sequenceRow } from "./sequence";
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

const NOT_WATCHED = {
  en: "Nothing is being read or switched. Pumps may still be running, or may have been stopped. Use the switches on site.",
  zh: "目前无法读取或控制任何设备。水泵可能仍在运行，也可能已被停止。请使用现场的开关。",
};

const NO_VIEW: StationView = { tags: [], devices: [], relays: [], listedKeys: [] };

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
  private view = NO_VIEW;
  /** Why the view could not be brought up to date. */
  private fault: Fault | undefined;
  /** The last restart that somebody has acknowledged, or that came before this node was deployed. */
  private seenRestart: Restarts | undefined;

  constructor(
    private readonly plant: PlantClient,
    private readonly nodeId: string,
    private readonly within: Reach,
    private readonly settings: Pick<PanelSettings, "tags" | "readOnly">,
  ) {
    this.tagRows = new TagRows(plant);
    this.seenRestart = plant.restarts;
  }

  /** Call it after each deploy, which may have changed anything about a tag. */
  deployed(view: StationView): void {
    this.view = view;
    this.tagRows = new TagRows(this.plant);
  }

  /** Fetches the values that have changed. The blocks' reports come by themselves, and are then as fresh. */
  async refresh(): Promise<void> {
    try {
      const changes = await this.plant.query("page.changes", this.nodeId);
      const { tags } = this.view;
      for (const [place, value, why] of changes.tags) {
        const tag = tags[place];
        if (tag) tags[place] = { ...tag, value, why };
      }
      this.view = { ...this.view, devices: changes.devices };
      this.fault = undefined;
    } catch (error) {
      this.fault = asFault(error);
    }
  }

  /** The headline, and then the rows in their order. */
  *all(): Work<LiveRow[]> {
    if (this.fault) return [headline("trouble", FAULT_SUMMARIES[this.fault.code], [NOT_WATCHED, this.fault.text])];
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
    // A hidden interlock or sequence still counts for the headline, which must not say that all is well while it is latched.
    const first = headlineOf(sorted.map(({ row }) => row));
    return [first, ...sorted.filter(({ hidden }) => !hidden).map(({ row }) => row)];
  }

  /** One row, if the page shows it, with the commands that it offers at this moment. */
  one(key: string): LiveRow | undefined {
    const listing = this.listing();
    const draft = atOnce(this.drafts(listing)).find((each) => each.key === key);
    return draft && !isHidden(draft, listing) ? this.allowed(draft.make()) : undefined;
  }

  shown(): Shown {
    const listing = this.listing();
    const byHidden = groupBy(atOnce(this.drafts(listing)), (draft) => isHidden(draft, listing));
    const keysOf = (drafts: readonly Draft[] = []): string[] => drafts.map(({ key }) => key);
    return {
      tags: new Map(this.view.tags.map((tag) => [tag.key, tag])),
      rows: new Set(keysOf(byHidden.get(false))),
      hidden: new Set([...listing.hidden, ...keysOf(byHidden.get(true))]),
    };
  }

  private allowed(row: LiveRow): LiveRow {
    return this.settings.readOnly && row.offers.length > 0 ? { ...row, offers: [] } : row;
  }

  private listing(): Listing {
    const listed = this.settings.tags;
    const keys = this.view.listedKeys;
    return {
      places: new Map(keys.map((key, index) => [key, index])),
      hidden: new Set(keys.filter((_, index) => listed[index]?.hide)),
    };
  }

  private restartDrafts(): Draft[] {
    const { restarts } = this.plant;
    if (!restarts || restarts === this.seenRestart) return [];
    const acknowledge = (): void => {
      this.seenRestart = restarts;
    };
    return [{ key: RESTART_KEY, tags: [], make: () => restartRow(restarts, acknowledge) }];
  }

  private *drafts({ places, hidden }: Listing): Work<Draft[]> {
    const { plant, within, tagRows, view } = this;
    const { mirror } = plant;
    const isNear = ({ station }: { station: Station }): boolean =>
      within.reach === "plant" || station.id === within.stationId;
    const tags = view.tags.filter(({ key }) => !hidden.has(key));
    yield;
    const alarms = listedAmong(mirror.reports<AlarmTypes>("alarm")).filter(isNear);
    yield;
    const everyInterlock = mirror.reports<InterlockTypes>("interlock");
    const short = shortDuties(mirror.reports<DutyTypes>("duty"), everyInterlock);
    const interlocks = everyInterlock.filter(isNear);
    const sequences = mirror.reports<SequenceTypes>("sequence").filter(isNear);
    const hours = hoursOf(interlocks, tags);
    const relays = new Map(view.relays.map((relay) => [relay.key, relay]));
    const shownElsewhere = new Set([
      ...[...alarms, ...sequences].map(({ id }) => id),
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
      ...alarms.map((alarm) => ({ key: alarm.id, tags: [], make: () => alarmRow(alarm, plant) })),
      ...(mirror.reports() as BlockHeading[]).flatMap((block) => {
        const { id, crossed } = block;
        if (!crossed || !isNear(block)) return [];
        const key = `${id} levels`;
        return { key, tags: [], make: () => crossedLevelsRow(key, block, crossed) };
      }),
      ...this.restartDrafts(),
      ...view.devices.flatMap((device) => {
        const { key, fault } = device;
        return fault ? { key, tags: [], make: () => deviceRow(device, fault) } : [];
      }),
      ...sequences.map((sequence) => ({
        key: sequence.id,
        tags: [sequence.id],
        make: () => sequenceRow(sequence, plant),
      })),
      ...interlocks.map((interlock) => {
        const { id, relayKey = id, dutyKey } = interlock;
        const make = (): LiveRow => interlockRow(interlock, short.has(dutyKey), hours.get(id), plant);
        // An interlock may go by its relay's name.
        return { key: id, tags: [id, relayKey], make };
      }),
      ...tags
        .filter(isShown)
        .map((tag) => ({
          key: tag.key,
          tags: [tag.key, tag.beside ?? tag.key],
          make: () => tagRows.of(tag, relays.get(tag.key)),
        })),
    ];
  }
}
