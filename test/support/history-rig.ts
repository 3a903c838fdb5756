import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { verbatim } from "../../lib/base/text";
import { VirtualClock } from "../../lib/base/virtual-clock";
import { pointsOf } from "../../lib/history/query";
import { History } from "../../lib/store/history/history";
import { known, unknown } from "../../lib/tags/reading";
import { withoutThread } from "./journal-rig";

export const MINUTE = 60_000;

/** In local time, so that no day ends in a short test. */
export const NOON = new Date(2027, 0, 4, 12).getTime();

/** A history by itself, on simulated time and in a real folder, with tags whose values the test sets. */
export class HistoryRig {
  readonly userDir = mkdtempSync(join(tmpdir(), "rs485-history-"));
  readonly folder = join(this.userDir, "history");
  readonly said: string[] = [];
  clock = Object.assign(new VirtualClock(), { epoch: NOON });
  history: History;
  private readonly values = new Map();

  /** A new process. The one before it stands still, as after a crash. */
  start(values: object, { readOnly = false, archive = withoutThread } = {}) {
    const epoch = this.clock.wall();
    this.clock = Object.assign(new VirtualClock(), { epoch });
    this.history = new History(this.clock, archive, ({ text }) => this.said.push(text.en));
    this.history.open({ folder: this.folder, readOnly });
    return this.record(values);
  }

  /** As at a deploy. With no values, as at a shutdown. */
  record(values: object) {
    for (const [key, value] of Object.entries(values)) this.values.set(key, value);
    this.history.record(Object.keys(values).map((key) => this.tag(key)));
    return this;
  }

  /** `null` is unknown. Then `ms` pass. */
  set(key: string, value: number | boolean | null, ms = 0) {
    this.values.set(key, value);
    this.history.changed([this.tag(key)]);
    return ms > 0 ? this.clock.advance(ms) : undefined;
  }

  /** Gives the tag each value for a minute. */
  async play(key: string, values: (number | null)[]) {
    for (const value of values) await this.set(key, value, MINUTE);
  }

  /** `[min, mean, max]` of each span of so many minutes, or `null` where it was unknown. */
  async read(key: string, minutes: number, { from = NOON, points = minutes } = {}) {
    const answer = await this.history.read({ keys: ["other", key], from, to: from + minutes * MINUTE, points });
    return pointsOf(answer, 1).map(({ min, mean, max }) => (mean === null ? null : [min, mean, max]));
  }

  async means(key: string, minutes: number, options = {}) {
    return (await this.read(key, minutes, options)).map((span) => span && span[1]);
  }

  get files() {
    const firstOf = (name: string) => Number(name.split(".")[1]);
    const names = readdirSync(this.folder).sort((a, b) => firstOf(a) - firstOf(b));
    return names.map((name) => join(this.folder, name));
  }

  remove() {
    rmSync(this.userDir, { recursive: true, force: true });
  }

  private tag(key: string) {
    const read = () => (this.values.get(key) === null ? unknown(verbatim("lost")) : known(this.values.get(key), 0));
    return { key, kind: "analog", type: "number" as const, traits: {}, read };
  }
}
