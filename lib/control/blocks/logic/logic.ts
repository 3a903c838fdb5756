import type { Fault } from "../../../base/fault";
import { settingsFault } from "../../../base/fields";
import type { Text } from "../../../base/text";
import { LOST } from "../../../store/block-store";
import { known, unknown, type Reading } from "../../../tags/reading";
import { Block, type BlockHost } from "../../engine/block";
import { Conditions, type Verdict } from "../../engine/condition";
import type { Read } from "../../engine/fields";
import { brokenAmong, type Inputs } from "../../engine/inputs";
import { listText, passedOn, rootCauses } from "../../engine/reasons";
import type { Pass } from "../../engine/scheduler";
import type { ValueReport } from "../../engine/value-report";
import { combine, Delay } from "./rule";
import type { LogicSettings } from "./settings";
import type { StoredLogic } from "./stored";

export interface LogicTypes {
  readonly settings: LogicSettings;
  readonly command: never;
  readonly report: ValueReport;
  readonly message: never;
}

/** Conditions under one rule, with delays. */
export class Logic extends Block<LogicTypes> {
  /** It is part of a loop of such blocks. */
  loop: Fault | undefined;
  private badSettings: Fault | undefined;
  private readonly conditions: Conditions;
  private readonly delay = new Delay();
  /** Follows what the result would be if no block kept a closure that only a pulse bit saw. */
  private readonly withoutPulses = new Delay();

  constructor(
    id: string,
    host: BlockHost,
    private settings: LogicSettings,
  ) {
    super("logic", "boolean", id, host);
    const stored = host.stored.take<StoredLogic>(this.kind, id);
    this.conditions = new Conditions(host.clock, stored === LOST ? undefined : stored?.held);
  }

  get fault(): Fault | undefined {
    return this.badSettings ?? this.loop ?? brokenAmong(this.inputs);
  }

  get report(): ValueReport {
    const reading = this.read();
    return this.valueReport(reading.why ? (reading.rootCause ?? reading.why) : listText(reading.because ?? []));
  }

  bind({ settings, problems }: Read<LogicSettings>, inputs: Inputs): void {
    this.settings = settings;
    this.badSettings = problems.length > 0 ? settingsFault(problems) : undefined;
    this.conditions.bind(this.badSettings ? [] : settings.conditions, inputs);
    this.inputs = this.conditions.inputs;
  }

  step({ now }: Pass): number {
    const { fault, conditions, delay, settings } = this;
    const verdicts = conditions.follow();
    this.host.stored.set(this.kind, this.id, conditions.held === undefined ? undefined : { held: conditions.held }, [
      "held",
    ]);
    if (fault) delay.step(undefined, settings, now);
    const unaided = verdicts.map(({ holds, fleeting, byPulse }) => (fleeting || byPulse ? !holds : holds));
    const own = this.withoutPulses.step(fault ? undefined : combine(settings.rule, unaided), settings, now);
    const reading = fault ? unknown(fault.text, "broken") : this.readingOf(verdicts, now);
    this.publish(reading.why || reading.fleeting || reading.value === own ? reading : { ...reading, byPulse: true });
    return Math.min(delay.dueAt, this.withoutPulses.dueAt, conditions.wakeAt);
  }

  private readingOf(verdicts: readonly Verdict[], now: number): Reading {
    const { settings, delay } = this;
    const result = combine(
      settings.rule,
      verdicts.map(({ holds }) => holds),
    );
    // A closure that only a pulse bit saw is over already. It is passed on, so that it trips, and it moves no delay.
    const lasting = combine(
      settings.rule,
      verdicts.map(({ holds, fleeting }) => (fleeting ? !holds : holds)),
    );
    const value = delay.step(lasting, settings, now);
    const passesOn =
      result !== undefined &&
      result !== lasting &&
      value !== undefined &&
      result !== value &&
      (result ? settings.onDelayMs : settings.offDelayMs) === 0;
    const causesOf = (shown: boolean): Text[] => rootCauses(verdicts.filter(({ holds }) => holds === shown));
    if (passesOn) return { ...known(result, now), fleeting: true, because: causesOf(result) };
    if (lasting === undefined) return unknownAmong(verdicts);
    if (value === lasting) return { ...known(value, now), because: causesOf(value) };
    const waits = {
      en: `${this.name} waits out its delay to ${lasting}`,
      zh: `${this.name} 正在等待变为${lasting ? "真" : "假"}的延时`,
    };
    return value === undefined ? { ...unknown(waits), rootCause: waits } : { ...known(value, now), because: [waits] };
  }
}

/** While one of them is only waited for, the result may yet be decided by it. */
function unknownAmong(verdicts: readonly Verdict[]): Reading {
  const unknowns = verdicts.flatMap(({ tag, unknown }) => (unknown ? passedOn(tag, unknown) : []));
  return (
    unknowns.find(({ quality }) => quality === "waiting") ??
    unknowns[0] ??
    unknown({ en: "It has no condition.", zh: "没有条件。" })
  );
}
