import type { Fault } from "../../../base/fault";
import { settingsFault } from "../../../base/fields";
import { joinTexts, verbatim, type Text } from "../../../base/text";
import { LOST } from "../../../store/block-store";
import { known, sameReading, unknown, type Reading } from "../../../tags/reading";
import { Block, type BlockHost } from "../../engine/block";
import { Conditions, type Verdict } from "../../engine/condition";
import type { Read } from "../../engine/fields";
import { brokenAmong, type Inputs } from "../../engine/inputs";
import { listText, rootCauses, withDetail } from "../../engine/reasons";
import type { Pass } from "../../engine/scheduler";
import type { LeadLag, DutyMember } from "../../engine/lead-lag";
import type { ValueReport } from "../../engine/value-report";
import { Rota } from "./rota";
import type { DutySettings } from "./settings";
import type { StoredDuty } from "./stored";

export interface DutyTypes {
  readonly settings: DutySettings;
  readonly command: never;
  readonly report: ValueReport;
  readonly message: never;
}

/** While a member runs, its time is counted and stored this often. */
const COUNT_MS = 60_000;

const NOT_YET = unknown(
  { en: "The duty waits for its members' first readings.", zh: "轮值块正在等待各成员的首次读数。" },
  "waiting",
);

/** Says how many of its members are wanted, and gives each a demand of its own. It owns no relay. */
export class Duty extends Block<DutyTypes> implements LeadLag {
  override readonly duty = this;
  atRest = false;
  /** The stages that held when any last did, by their places. Undefined if none has since the deploy. */
  private lastHeld: readonly number[] | undefined;
  private members: DutyMember[] = [];
  private readonly demands = new WeakMap<DutyMember, Reading>();
  private badSettings: Fault | undefined;
  private readonly stages: Conditions;
  private readonly rota: Rota;
  private runMs: StoredDuty["runMs"];
  private counting: { readonly ids: readonly string[]; readonly since: number } = { ids: [], since: 0 };

  constructor(
    id: string,
    host: BlockHost,
    private settings: DutySettings,
  ) {
    super("duty", "number", id, host);
    const entry = host.stored.take<StoredDuty>(this.kind, id);
    const stored = entry === LOST ? undefined : entry;
    this.stages = new Conditions(host.clock, stored?.held);
    this.rota = new Rota(stored?.lead);
    this.runMs = stored?.runMs ?? {};
  }

  get fault(): Fault | undefined {
    return this.badSettings ?? brokenAmong(this.inputs);
  }

  get report(): ValueReport {
    const reading = this.read();
    if (reading.why) return this.valueReport(reading.why);
    const running = this.running;
    const short = Number(reading.value) > running.length && this.rota.nextStartAt === Infinity;
    const parts = [
      running.length > 0 && { en: `running: ${listText(running).en}`, zh: `运行中：${listText(running).zh}` },
      this.members.length === 0
        ? { en: "no interlock has it as its demand", zh: "没有联锁以它为启动请求" }
        : short && { en: "no further member can start", zh: "没有更多可启动的成员" },
      listText(reading.because ?? []),
    ];
    return this.valueReport(
      joinTexts(
        parts.flatMap((part) => part || []),
        " · ",
      ),
    );
  }

  bind({ settings, problems }: Read<DutySettings>, inputs: Inputs): void {
    this.settings = settings;
    this.badSettings = problems.length > 0 ? settingsFault(problems) : undefined;
    this.stages.bind(this.badSettings ? [] : settings.stages, inputs);
    this.inputs = this.stages.inputs;
    this.members = [];
    this.lastHeld = undefined;
  }

  join(member: DutyMember): void {
    this.members.push(member);
    this.members.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  }

  demandOf(member: DutyMember): Reading {
    return this.demands.get(member) ?? NOT_YET;
  }

  step({ now }: Pass): number {
    const { fault, stages, rota, members } = this;
    const verdicts = stages.follow();
    // A closure that only a pulse bit saw starts nothing.
    const holding = verdicts.filter(({ holds, fleeting, byPulse }) => holds && !fleeting && !byPulse);
    const others = this.nextStages(verdicts, holding);
    const awaited = verdicts.find(({ unknown }) => unknown?.quality === "waiting")?.unknown;
    const wanted = { ...known(holding.length, now), because: rootCauses(holding.length > 0 ? holding : others) };
    const reading = fault ? unknown(fault.text, "broken") : (awaited ?? wanted);
    this.countRunTime(now);
    if (holding.length > 0) this.lastHeld = holding.map((verdict) => verdicts.indexOf(verdict));
    // A stage that only becomes unknown has not ended. One that was unknown all along is not waited for.
    const toEnd = verdicts.filter((_, index) => this.lastHeld?.includes(index) ?? true);
    this.atRest = !reading.why && toEnd.every(({ holds, byPulse }) => holds === false && !byPulse);
    // With nobody chosen yet, a member that is still being read may turn out to be on already.
    const undecided = reading.why
      ? reading
      : rota.chosen.length === 0 && members.some(({ availability }) => availability === "waiting")
        ? NOT_YET
        : undefined;
    const places = members.map(({ id, availability }) => ({ id, availability, runMs: this.runMs[id] ?? 0 }));
    if (!undecided || fault) rota.step(fault ? 0 : holding.length, places, this.settings, now);
    this.publish(reading);
    for (const member of members) this.give(member, undecided ?? this.shareOf(member, wanted.because, others, now));
    this.host.stored.set<StoredDuty>(this.kind, this.id, { lead: rota.lead, held: stages.held, runMs: this.runMs }, [
      "lead",
      "held",
    ]);
    return Math.min(
      stages.wakeAt,
      undecided ? Infinity : rota.nextStartAt,
      this.counting.ids.length > 0 ? now + COUNT_MS : Infinity,
    );
  }

  override failed(fault: Fault): void {
    super.failed(fault);
    for (const member of this.members) this.give(member, this.read());
  }

  private get running(): Text[] {
    const runs = ({ id, availability }: DutyMember): boolean =>
      availability === "hand" || this.rota.chosen.includes(id);
    return this.members.filter(runs).map(({ name }) => verbatim(name));
  }

  /** The stages that do not hold. Of those that test one tag in one way, the first is reason enough. */
  private nextStages(verdicts: readonly Verdict[], holding: readonly Verdict[]): Verdict[] {
    const next = new Map<string, Verdict>();
    verdicts.forEach((verdict, index) => {
      const key = `${this.settings.stages[index]?.test} ${verdict.tag}`;
      if (!holding.includes(verdict) && !next.has(key)) next.set(key, verdict);
    });
    return [...next.values()];
  }

  /** @param others the stages that would ask for one more */
  private shareOf({ id }: DutyMember, because: readonly Text[], others: readonly Verdict[], now: number): Reading {
    if (this.rota.chosen.includes(id)) return { ...known(true, now), because };
    if (this.rota.nextStartAt < Infinity) {
      return {
        ...known(false, now),
        because: [{ en: `${this.name} waits between starts`, zh: `${this.name} 正在等待启动间隔` }],
      };
    }
    const running = listText(this.running);
    const unmet = rootCauses(others);
    const enough = { en: `${running.en} runs`, zh: `${running.zh} 正在运行` };
    return { ...known(false, now), because: running.en ? [withDetail(enough, listText(unmet))] : unmet };
  }

  private give(member: DutyMember, demand: Reading): void {
    const changed = !sameReading(demand, this.demandOf(member));
    this.demands.set(member, demand);
    if (changed) this.host.run(member);
  }

  private countRunTime(now: number): void {
    const { ids, since } = this.counting;
    const added = ids.map((id) => [id, (this.runMs[id] ?? 0) + Math.round(now - since)] as const);
    if (added.length > 0) this.runMs = { ...this.runMs, ...Object.fromEntries(added) };
    const running = this.members.filter(({ availability }) => availability === "running" || availability === "hand");
    this.counting = { ids: running.map(({ id }) => id), since: now };
  }
}
