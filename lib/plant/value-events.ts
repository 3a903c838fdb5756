import { groupBy } from "../base/group-by";
import { Signal } from "../base/signal";
import { verbatim } from "../base/text";
import type { EventStream } from "../events/event-stream";
import { labelOf, numberWords } from "../tags/labels";
import { unknown, type Reading, type TagValue } from "../tags/reading";
import { shownOf, type Tag } from "../tags/tag";
import type { NamedTag, TagTable } from "../tags/tag-table";

interface Watched {
  readonly tag: NamedTag;
  readonly stationIds: readonly string[];
  value: TagValue | null;
}

/** Whoever shows the last value of a deleted tag must learn that it no longer holds. */
const GONE = unknown({ en: "The tag is no longer in the running flows.", zh: "运行中的流程已没有该标签。" });

/** Emits a `value` event for each change of a tag, in the stations that somebody listens to. Elsewhere it costs nothing. */
export class ValueEvents {
  /** These tags may have a new value. It comes in the turn of the change, so a listener must be quick. */
  readonly touched = new Signal<readonly Tag[]>();
  /** Each holds the id of a station, or none for the whole plant. */
  private readonly wishes = new Set<{ readonly stationId: string | undefined }>();
  /** By `Tag.key`. */
  private watched = new Map<string, Watched>();
  private unfollow: readonly (() => void)[] = [];

  constructor(
    private readonly tags: TagTable,
    private readonly events: EventStream,
  ) {}

  /** It counts from the next `apply`. @returns a function that ends the wish */
  want(stationId: string | undefined): () => void {
    const wish = { stationId };
    this.wishes.add(wish);
    return () => void this.wishes.delete(wish);
  }

  /** After a deploy, once tags and blocks are in place. */
  apply(): void {
    const wanted = new Set([...this.wishes].map(({ stationId }) => stationId));
    const entries = wanted.size === 0 ? [] : this.tags.list();
    const before = this.watched;
    this.watched = new Map();
    for (const tag of entries) {
      if (!wanted.has(undefined) && !wanted.has(tag.station.id)) continue;
      const { key } = tag.target;
      const { tag: first = tag, stationIds = [] } = this.watched.get(key) ?? {};
      const value = before.get(key)?.value ?? null;
      this.watched.set(key, { tag: first, stationIds: [...stationIds, tag.station.id], value });
    }
    for (const [key, gone] of before) {
      const isWanted = wanted.has(undefined) || gone.stationIds.some((id) => wanted.has(id));
      if (isWanted && !this.watched.has(key)) this.compare(gone, GONE);
    }
    this.followDevices();
    this.changed([...this.watched.values()].map(({ tag }) => tag.target));
  }

  /** These may have a new value. */
  changed(tags: readonly Tag[]): void {
    for (const { key } of tags) {
      const watched = this.watched.get(key);
      if (watched) this.compare(watched);
    }
    this.touched.emit(tags);
  }

  /** A channel with no name is not asked for, and so is read only as often as one that nothing uses. */
  private followDevices(): void {
    const byDevice = groupBy(this.watched.values(), ({ tag }) => tag.target.device);
    const stale = this.unfollow;
    this.unfollow = [...byDevice].flatMap(([device, watched]) => {
      const named = watched.flatMap(({ tag }) => (tag.unnamed ? [] : tag.target));
      return device?.follow((changed) => this.changed(changed), {}, named) ?? [];
    });
    for (const stop of stale) stop();
  }

  private compare(watched: Watched, reading: Reading = shownOf(watched.tag.target)): void {
    const { tag, stationIds, value: from } = watched;
    const { value = null, why } = reading;
    if (value === from) return;
    watched.value = value;
    const { unit, labels } = tag.target.traits;
    const words = typeof value === "number" ? numberWords(value, unit, labelOf(value, labels)) : String(value);
    this.events.emit({
      kind: "value",
      id: tag.target.key,
      name: tag.name,
      station: tag.station.name,
      stationIds,
      text: why ?? verbatim(words),
      from,
      to: value,
      value,
    });
  }
}
