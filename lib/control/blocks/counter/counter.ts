import type { Fault } from "../../../base/fault";
import { settingsFault } from "../../../base/fields";
import type { Text } from "../../../base/text";
import { LOST } from "../../../store/block-store";
import { known, unknown, type Reading } from "../../../tags/reading";
import { SWITCHES, type TagTraits } from "../../../tags/tag";
import { Block, type BlockHost } from "../../engine/block";
import { Button } from "../../engine/button";
import type { Read } from "../../engine/fields";
import { brokenAmong, given, type Input, type Inputs } from "../../engine/inputs";
import { withDetail } from "../../engine/reasons";
import type { Pass } from "../../engine/scheduler";
import type { ValueReport } from "../../engine/value-report";
import type { CounterSettings } from "./settings";
import type { StoredCounter } from "./stored";
import { PARTS, Tally } from "./tally";
import { GAPS, measureText } from "./texts";

export interface CounterTypes {
  readonly settings: CounterSettings;
  readonly command: { readonly preset: number };
  /** `missed`: the value may be too low. */
  readonly report: ValueReport & { readonly missed: boolean };
  readonly message: never;
}

const HOUR_MS = 3_600_000;
/** Running time is added this often, and what is added is saved within this time. Together they are under a minute. */
const ADD_MS = 10_000;
const SAVE_WITHIN_MS = 45_000;

/** Counts how often its source becomes true, or for how long it is. */
export class Counter extends Block<CounterTypes> {
  private badSettings: Fault | undefined;
  private source: Input | undefined;
  private reset = new Button();
  /** A press lasts for a whole pass, in which the counter may be stepped again. */
  private resetIn: Pass | undefined;
  private tally = new Tally();
  /** What the tally holds. */
  private measure: CounterSettings["measure"];
  /** The source's last known value since the deploy. */
  private level: boolean | undefined;
  /** While it measures time and the source is true: the moment up to which that has been added. */
  private addedUntil: number | undefined;
  /** The source has been known, so from now on an unknown one is a gap, even while it is only waited for. */
  private begun = false;
  /** The last time that it could not count. `at` is `Infinity` while that lasts. */
  private gap: { readonly why: Text; readonly at: number } | undefined;

  constructor(
    id: string,
    host: BlockHost,
    private settings: CounterSettings,
  ) {
    super("counter", "number", id, host);
    const entry = host.stored.take<StoredCounter>(this.kind, id);
    const now = host.clock.now();
    const wall = host.clock.wall();
    this.measure = settings.measure;
    if (entry) this.gap = { why: entry === LOST ? GAPS.damage : GAPS.restart, at: now };
    if (entry && entry !== LOST) {
      this.measure = entry.measure;
      // A computer with no clock of its own may start in the past.
      this.tally = new Tally(
        entry.total,
        entry.recent?.map(([at, amount]) => [now - Math.max(0, wall - at), amount]),
      );
    }
  }

  get fault(): Fault | undefined {
    return this.badSettings ?? brokenAmong(this.inputs);
  }

  get report(): CounterTypes["report"] {
    const { settings, gap } = this;
    const reason = this.read().why ?? withDetail(measureText(settings), gap?.why);
    return { ...this.valueReport(reason, settings.unit), missed: gap !== undefined };
  }

  override get traits(): TagTraits {
    const { unit, measure, windowMs } = this.settings;
    const [source, rival] = this.source?.tags ?? [];
    return {
      ...(unit && { unit }),
      ...(measure === "hours" && !windowMs && source && !rival && { hoursOf: source.key }),
    };
  }

  override get needs(): readonly Input[] {
    return [];
  }

  bind({ settings, problems }: Read<CounterSettings>, inputs: Inputs): void {
    this.addTime(this.host.clock.now());
    this.settings = settings;
    this.badSettings = problems.length > 0 ? settingsFault(problems) : undefined;
    this.source = inputs.optional(this.badSettings ? "" : settings.source, SWITCHES);
    this.reset = new Button(inputs.optional(settings.resetTag, SWITCHES));
    this.inputs = given(this.source, this.reset.input);
    // The deploy may have changed what the source means, and that is no closure.
    this.level = undefined;
    this.addedUntil = undefined;
    // A mistake in the panel must not cost the total.
    if (this.badSettings) return;
    if (settings.measure !== this.measure) {
      this.measure = settings.measure;
      this.tally = new Tally();
      this.gap = undefined;
    }
    this.tally.windowMs = settings.windowMs;
    this.store();
  }

  override obey({ preset }: CounterTypes["command"], by: string, { now }: Pass): void {
    const { fault } = this;
    if (fault) throw fault;
    this.setTo(preset, by, now);
  }

  step(pass: Pass): number {
    const { now } = pass;
    const { fault, settings, tally } = this;
    this.addTime(now);
    const pressed = this.reset.pressed(pass);
    if (pressed !== undefined && pass !== this.resetIn) this.setTo(0, pressed, now);
    if (pressed !== undefined) this.resetIn = pass;
    this.follow(this.source?.read(), now);
    if (this.badSettings) {
      this.publish(unknown(this.badSettings.text, "broken"));
      return Infinity;
    }
    tally.dropOld(now);
    if (now >= this.gapLeavesAt) this.gap = undefined;
    this.publish(fault ? unknown(fault.text, "broken") : known(this.value, now));
    const addMs = Math.min(ADD_MS, Math.max(1000, (settings.windowMs || Infinity) / PARTS));
    return Math.min(tally.fallsAt, this.gapLeavesAt, (this.addedUntil ?? Infinity) + addMs);
  }

  override close(): void {
    this.addTime(this.host.clock.now());
    super.close();
  }

  private get value(): number {
    const { scale, windowMs } = this.settings;
    const { amount } = this.tally;
    if (this.measure === "count") return Number((amount * scale).toPrecision(14));
    return Number(((Math.min(amount, windowMs || Infinity) / HOUR_MS) * scale).toFixed(3));
  }

  /** A total stays in doubt until it is set. A window does so until the gap has left it. */
  private get gapLeavesAt(): number {
    return (this.gap?.at ?? Infinity) + (this.settings.windowMs || Infinity);
  }

  private follow(reading: Reading | undefined, now: number): void {
    this.addedUntil = this.measure === "hours" && reading?.value === true ? now : undefined;
    if (!reading || reading.why) {
      const isGap = this.begun || reading?.quality === "unknown";
      if (isGap)
        this.gap = {
          why: this.gap?.why === GAPS.damage ? GAPS.damage : GAPS.source(this.settings.source),
          at: Infinity,
        };
      return;
    }
    if (this.gap?.at === Infinity) this.gap = { ...this.gap, at: now };
    // A source that is found true may have been counted before. A closure that only the pulse bit saw has not.
    const closed = reading.value === true && (this.level === undefined ? reading.fleeting : !this.level);
    this.level = reading.value === true;
    this.begun = true;
    if (closed && this.measure === "count") this.add(1, now);
  }

  private addTime(now: number): void {
    if (this.addedUntil === undefined || now <= this.addedUntil) return;
    this.add(now - this.addedUntil, now);
    this.addedUntil = now;
  }

  private add(amount: number, now: number): void {
    this.tally.add(amount, now);
    this.store();
  }

  private setTo(value: number, by: string, now: number): void {
    this.addTime(now);
    const from = this.value;
    this.tally.setTo((value / this.settings.scale) * (this.measure === "hours" ? HOUR_MS : 1), now);
    this.gap = undefined;
    this.store(0);
    this.emit({ kind: "setting", text: { en: `set to ${value}`, zh: `设定为 ${value}` }, from, to: value, value, by });
  }

  private store(withinMs = SAVE_WITHIN_MS): void {
    const { clock, stored } = this.host;
    const { total, parts } = this.tally;
    const toWall = clock.wall() - clock.now();
    const recent =
      parts.length > 0 ? parts.map(([at, amount]) => [Math.round(at + toWall), amount] as const) : undefined;
    stored.set<StoredCounter>(this.kind, this.id, { measure: this.measure, total, recent }, [], withinMs);
  }
}
