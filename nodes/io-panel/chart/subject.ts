// Which tags go into a chart. It has none that the page hides.
import { Fault } from "../../../lib/base/fault";
import { groupBy } from "../../../lib/base/group-by";
import { distinctTexts, joinTexts, verbatim, type Text } from "../../../lib/base/text";
import type { AlarmTypes } from "../../../lib/control/blocks/alarm/alarm";
import type { AlarmReport } from "../../../lib/control/blocks/alarm/report";
import type { InterlockTypes } from "../../../lib/control/blocks/interlock/interlock";
import type { PlantClient } from "../../../lib/link/client";
import type { QueryResult, TagState } from "../../../lib/plant/protocol";
import type { Tone } from "../protocol";

type TagLimit = QueryResult<"page.limits">[number];

/** What the page shows at this moment. */
export interface Shown {
  /** Those of its view, by key. */
  readonly tags: ReadonlyMap<string, TagState>;
  /** The keys of its rows. */
  readonly rows: ReadonlySet<string>;
  /** The keys of the tags and rows that it hides. */
  readonly hidden: ReadonlySet<string | undefined>;
}

interface Named {
  readonly title: Text;
  readonly tone: Tone;
}

export interface Band extends Named {
  readonly key: string;
}

/** It is a tag, or a fixed number. */
export type LimitLine = Named & { readonly key?: string; readonly value?: number };

const NO_CHART = {
  en: "This has no history. Only a tag that has a name, and that this page shows, has one.",
  zh: "此项没有历史记录。只有已命名且在本页面显示的标签才有历史记录。",
};

const titleOf = ({ name, text = name }: TagState): Text => verbatim(text);

/** An alarm's text is a sentence, so its name is the better label. */
const alarmTitle = ({ id, name, text, cause }: AlarmReport): Text =>
  name === id && !text ? cause : verbatim(name === id ? text : name);

/** The tag of one row, and what is drawn with it. */
export class Subject {
  readonly tag: TagState;
  private readonly alarms: ReadonlyMap<string, AlarmReport>;
  /** The interlocks that have a row, by id. One with no name goes by its relay. */
  private readonly interlocks: ReadonlyMap<string, { readonly tag: TagState | undefined; readonly title: Text }>;

  /** @throws Fault unless the page has a row with this key, and that row a tag */
  constructor(
    key: unknown,
    private readonly shown: Shown,
    { mirror }: PlantClient,
  ) {
    const { tags, rows, hidden } = shown;
    const alarms = mirror.reports<AlarmTypes>("alarm").filter(({ id }) => !hidden.has(id));
    const interlocks = mirror.reports<InterlockTypes>("interlock").filter(({ id }) => rows.has(id));
    this.alarms = new Map(alarms.map((alarm) => [alarm.id, alarm]));
    this.interlocks = new Map(
      interlocks.map(({ id, name, output, relayKey = id }) => [
        id,
        { tag: tags.get(id) ?? tags.get(relayKey), title: verbatim(name === id ? output : name) },
      ]),
    );
    const tag = typeof key === "string" && rows.has(key) && (this.interlocks.get(key)?.tag ?? tags.get(key));
    if (!tag || hidden.has(tag.key)) throw new Fault("bad-tag", NO_CHART);
    this.tag = tag;
  }

  /** The relays of its station, and then the alarms, with the one that was raised last first. */
  get bands(): Band[] {
    const { tags, rows } = this.shown;
    const stationId = this.tag.station.id;
    const plain = [...tags.values()].filter(({ key, kind }) => kind === "relay" && rows.has(key));
    const relays = [...this.interlocks.values(), ...plain.map((tag) => ({ tag, title: titleOf(tag) }))].flatMap(
      ({ tag, title }): Band | [] =>
        tag?.station.id === stationId && tag !== this.tag ? { key: tag.key, title, tone: "on" } : [],
    );
    const alarms = [...this.alarms.values()]
      .filter(({ station }) => station.id === stationId)
      .sort((a, b) => (b.raisedAt ?? 0) - (a.raisedAt ?? 0))
      .map((alarm) => ({ key: alarm.id, title: alarmTitle(alarm), tone: alarm.priority }));
    return [...relays, ...alarms];
  }

  /** Each limit once. A tag goes by its own name, and a number by the blocks that have it. */
  linesOf(limits: readonly TagLimit[]): LimitLine[] {
    const { rows, hidden } = this.shown;
    const allowed = limits.filter((limit) => !hidden.has(limit.blockId) && ("value" in limit || rows.has(limit.key)));
    const alike = groupBy(allowed, (limit) => ("key" in limit ? limit.key : limit.value));
    return [...alike].map(([limit, uses]) => {
      const ids = uses.map(({ blockId }) => blockId);
      const tone = ids.map((id) => this.alarms.get(id)?.priority).find(Boolean) ?? "quiet";
      const named = typeof limit === "string" ? [limit] : ids;
      const titles = distinctTexts(named.flatMap((key) => this.nameOf(key) ?? []));
      const title = titles.length > 0 ? joinTexts(titles, ", ") : { en: "Limit", zh: "限值" };
      return typeof limit === "string" ? { title, tone, key: limit } : { title, tone, value: limit };
    });
  }

  private nameOf(key: string): Text | undefined {
    const tag = this.shown.tags.get(key);
    const alarm = this.alarms.get(key);
    return alarm ? alarmTitle(alarm) : (this.interlocks.get(key)?.title ?? (tag && titleOf(tag)));
  }
}
