// One run of one test, from a new plant to its verdict.
import { Fault } from "../base/fault";
import { joinTexts, verbatim, type Text } from "../base/text";
import { tagsOf } from "../control/engine/inputs";
import type { Plant } from "../plant/plant";
import { Watch } from "../simulation/watch";
import type { Failure } from "../testing/result";
import { leadingSetsOf, PRESS_MS, stepLead, type Step } from "../testing/settings";
import { act, setsTerminal, type Action } from "./actions";
import { Failed, Refused } from "./endings";
import { NeverRule } from "./never-rule";
import type { NodeError } from "./node-host";
import { Player } from "./player";
import { Quiet } from "./quiet";
import { readingText, reasonsFor } from "./reasons";
import { MOST_TRACES, type Recorder } from "./recorder";
import { SkippingClock } from "./skipping-clock";
import { StationTags } from "./station-tags";
import type { Test } from "./test";
import { TestPlant } from "./test-plant";
import { brokenText, missedText, type Moment } from "./words";

/** How long a plant may take to read all its modules for the first time, or to send a shutdown's offs. */
const PATIENCE_MS = 60_000;
/** A restart leaves the site without a plant for so long. */
const DOWNTIME_MS = 10_000;
/** A button rests for so long before the next action, so that two presses are not taken for one. */
const RELEASE_MS = 500;
/** Rules are watched for so long after the last step, so that what it causes is judged too. */
const AFTERMATH_MS = 2000;
const REPLY_MS = 100;

export interface RunOptions {
  /** Plays every poll. */
  readonly timed?: boolean;
  /** Its messages may be no commands, and its rules are excused where no logic could keep them. */
  readonly isSearch?: boolean;
  readonly recorder?: Recorder;
  /** After each timer. It throws to end the run. */
  played(): void;
}

/** A message that a step sent, and that its node failed. */
export interface Refusal {
  readonly step: number;
  readonly error: NodeError;
}

export class Run {
  readonly clock: SkippingClock;
  readonly steps: Step[];
  readonly refusals: Refusal[] = [];
  /** The numbers of the expectations that were met before the step above them could take effect. */
  readonly hasty: number[] = [];
  /** What nodes have logged as errors, by their ids. */
  readonly errors = new Map<string, string>();
  /** The last message that each node has failed, of those that came along wires. */
  readonly failedMessages = new Map<string, string>();
  private readonly under: TestPlant;
  private readonly player: Player;
  readonly rules: readonly NeverRule[];
  private readonly expectations = new Map<Step, Watch>();
  private tags: StationTags | undefined;
  /** The index of the step that is running. */
  private index: number | undefined;
  private playedCount: number;
  private releasedAt = -Infinity;
  /** Thrown while the plant started, where nothing may be thrown. */
  private failedStart: unknown;

  constructor(
    private readonly test: Test,
    steps: readonly Step[],
    private readonly options: RunOptions,
  ) {
    const clock = new SkippingClock(test.startWall);
    this.clock = clock;
    this.steps = [...steps];
    this.playedCount = leadingSetsOf(steps).length;
    this.under = new TestPlant(test.flows, clock, test.host, {
      logged: (id, error) => this.errors.set(id, error),
      failed: (id, error) => this.failedMessages.set(id, error),
    });
    this.under.started.on((plant) => this.plantStarted(plant));
    this.rules = test.settings.never.map((rule) => new NeverRule(rule, clock, options.isSearch === true));
    for (const step of steps) if (step.do === "expect") this.expectations.set(step, new Watch([step.condition], clock));
    this.player = new Player(this.under, {
      played: () => options.played(),
      look: () => this.look(),
      glance: () => options.recorder?.sample(clock.now()),
    });
  }

  /** Those of the plant that runs, or ran last. */
  get station(): StationTags {
    if (!this.tags) throw new Error("The plant has not started");
    return this.tags;
  }

  /** The rules that move the site's inputs. */
  get site(): TestPlant["site"] {
    return this.under.site;
  }

  /** Starts the plant, and lets it read its modules. @throws Refused or Failed */
  async start(): Promise<void> {
    const { under, player, clock } = this;
    under.start();
    await player.play(clock.now() + PATIENCE_MS, () => under.plant !== undefined);
    if (this.failedStart) throw this.failedStart;
    const inputs = this.watches.flatMap((watch) => watch.inputs);
    const quiet = new Quiet(under, this.station.plant, inputs);
    await player.play(clock.now() + PATIENCE_MS, () => quiet.hasReadAll);
    this.options.recorder?.plantHasRead(clock.now());
    if (!this.options.timed) player.quiet = quiet;
  }

  /**
   * Plays the steps that are left.
   * @param more are added to them. They hold no `expect`.
   * @throws Refused or Failed
   */
  async playSteps(more: readonly Step[] = []): Promise<void> {
    const { clock, steps } = this;
    steps.push(...more);
    for (const step of steps.slice(this.playedCount)) {
      const index = this.playedCount++;
      this.index = index;
      const isAction = step.do !== "wait" && step.do !== "expect";
      if (isAction) await this.player.play(this.releasedAt);
      this.options.recorder?.stepBegan(index + 1, clock.now());
      await this.playStep(step, index);
    }
    this.index = undefined;
  }

  /** A rule whose conditions hold by then is watched until they end, or it is broken. @throws Refused or Failed */
  async playAftermath(): Promise<void> {
    const { rules, player, clock } = this;
    if (rules.length === 0) return;
    await player.play(Math.max(clock.now(), this.releasedAt) + AFTERMATH_MS);
    const open = rules.map((rule) => ({ rule, brokenAt: rule.brokenAt })).filter(({ brokenAt }) => brokenAt < Infinity);
    const lastAt = Math.max(clock.now(), ...open.map(({ brokenAt }) => brokenAt));
    await player.play(lastAt, () => open.every(({ rule, brokenAt }) => rule.brokenAt !== brokenAt));
  }

  private get watches(): Watch[] {
    return [...this.rules.map(({ watch }) => watch), ...this.expectations.values()];
  }

  private get moment(): Moment {
    return { atMs: this.clock.now(), wall: this.clock.wall() };
  }

  private plantStarted(plant: Plant): void {
    const isFirst = this.tags === undefined;
    const station = new StationTags(this.under, plant, this.test.scope);
    this.tags = station;
    try {
      if (isFirst) this.test.checkTags(station);
      for (const watch of this.expectations.values()) watch.bind(station);
      for (const rule of this.rules) rule.bind(station);
      this.options.recorder?.bind(station);
      if (isFirst) this.setUp();
    } catch (error) {
      this.failedStart = error;
    }
  }

  /** The site's rules first follow the leading sets. The sets then have the last word on an input that both move. */
  private setUp(): void {
    const { station, site, clock } = this;
    const sets = [...leadingSetsOf(this.steps).entries()];
    const ofTerminals = sets.filter(([, step]) => setsTerminal(step, station));
    for (const [index, step] of ofTerminals) this.act(step, index);
    site.look();
    for (const [index, step] of ofTerminals) this.act(step, index);
    // A node takes messages only when its start is over.
    clock.at(clock.now(), () => {
      for (const [index, step] of sets) if (!setsTerminal(step, station)) this.act(step, index);
    });
  }

  private async playStep(step: Step, index: number): Promise<void> {
    const { clock, player } = this;
    if (step.do === "expect") return this.expect(step, index);
    if (step.do === "restart") return this.restart(step.crash === true);
    if (step.do === "wait") return void (await player.play(clock.now() + step.ms));
    this.act(step, index);
    if (step.do === "press") this.releasedAt = clock.now() + (step.pressMs ?? PRESS_MS) + RELEASE_MS;
    await player.play(clock.now());
  }

  private act(step: Action, index: number): void {
    try {
      act(step, this.station, this.under.nodes, (error) => this.refusals.push({ step: index + 1, error }));
    } catch (error) {
      throw error instanceof Fault ? new Refused([joinTexts([stepLead(index + 1), error.text])]) : error;
    }
  }

  private async expect(step: Extract<Step, { do: "expect" }>, index: number): Promise<void> {
    const { clock, player } = this;
    const watch = this.expectations.get(step);
    if (!watch) return;
    if (step.forMs === 0 && this.awaitsRead(index - 1) && watch.look() === true) this.hasty.push(index + 1);
    const cameTrue = await player.play(clock.now() + step.withinMs, () => watch.look() === true);
    const since = clock.now();
    const hasEnded = cameTrue && (await player.play(since + step.forMs, () => watch.look() !== true));
    if (cameTrue && !hasEnded) return;
    const [input] = watch.inputs;
    const found = input ? readingText(input.tags[0], input.read()) : (watch.rows[0]?.judge().words ?? verbatim(""));
    const text = missedText(index + 1, step, this.moment, found, cameTrue ? clock.now() - since : undefined);
    const atMs = clock.now();
    // A contact moves before its module has said so. Until then, its block would say "still on" of a relay that is off.
    const modules = this.station.plant.runtimes.flatMap(({ live }) => live.modules);
    await player.play(atMs + REPLY_MS, () => modules.every(({ relays }) => relays.idle));
    throw this.failed(watch, { atMs, text });
  }

  /** Whether a step has just done something to the site, which the plant has yet to read. */
  private awaitsRead(index: number): boolean {
    const step = this.steps[index];
    if (!step || index < leadingSetsOf(this.steps).length) return false;
    return step.do === "press" || step.do === "lose" || setsTerminal(step, this.station);
  }

  private async restart(crash: boolean): Promise<void> {
    const { under, player, clock } = this;
    player.quiet = undefined;
    if (!crash) {
      let hasStopped = false;
      void under.nodes?.stop().then(() => (hasStopped = true));
      await player.play(clock.now() + PATIENCE_MS, () => hasStopped);
    }
    under.end();
    await player.play(clock.now() + DOWNTIME_MS);
    await this.start();
  }

  private look(): number {
    const now = this.clock.now();
    if (this.failedStart) throw this.failedStart;
    this.checkMessages();
    this.options.recorder?.sample(now);
    const current = this.steps[this.index ?? -1];
    let wakeAt = (current && this.expectations.get(current)?.wakeAt) ?? Infinity;
    for (const [index, rule] of this.rules.entries())
      wakeAt = Math.min(wakeAt, rule.watch.wakeAt, this.judge(rule, index));
    return wakeAt;
  }

  /** The plant may well refuse a command, as when it is blocked. A message that is no command is a bad step. */
  private checkMessages(): void {
    const bad = this.refusals.find(
      ({ step, error }) => error.code === "bad-command" || this.steps[step - 1]?.do === "set",
    );
    if (bad && !this.options.isSearch) throw new Refused([refusalText(bad)]);
  }

  /** @returns when the rule will be broken if nothing changes */
  private judge(rule: NeverRule, index: number): number {
    const now = this.clock.now();
    rule.look();
    if (now < rule.brokenAt) return rule.brokenAt;
    const text = brokenText(index + 1, rule.settings, this.moment, this.stepNumber);
    throw this.failed(rule.watch, { rule: index + 1, atMs: now, text });
  }

  private get stepNumber(): number | undefined {
    return this.index === undefined ? undefined : this.index + 1;
  }

  private failed(watch: Watch, what: Pick<Failure, "rule" | "atMs" | "text">): Failed {
    const { station } = this;
    const tags = tagsOf(watch.inputs);
    const why = reasonsFor(station, tags);
    const names = station.behind(tags).flatMap((tag) => station.nameOf(tag) ?? []);
    return new Failed({ step: this.stepNumber, why, ...what }, names.slice(0, MOST_TRACES));
  }
}

export function refusalText({ step, error }: Refusal): Text {
  return joinTexts([stepLead(step), { en: "its message was refused.", zh: "其消息被拒绝。" }, verbatim(error.message)]);
}
