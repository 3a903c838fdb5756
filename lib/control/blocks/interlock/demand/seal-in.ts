import { Button } from "../../../engine/button";
import { ConditionRow } from "../../../engine/condition";
import { given, type Input, type Inputs } from "../../../engine/inputs";
import { mayPressStart } from "../../../engine/pulse";
import type { Pass } from "../../../engine/scheduler";
import { subjectOf } from "../../../engine/subject";
import type { WallClock } from "../../../engine/wall-clock";
import { checkOf, type Check } from "../conditions";
import type { InterlockSettings } from "../settings";
import type { DemandReading, DemandSource } from "./source";

/** Start and stop buttons. A press seals in for as long as the relay runs on it, and is never remembered. */
export class SealIn implements DemandSource {
  readonly kind = "seal-in";
  readonly subject = subjectOf(undefined, "seal-in");
  readonly inputs: readonly Input[];
  private readonly start: Button;
  private readonly stop: ConditionRow | undefined;
  private readonly runForMs: number;
  /** A press is taken once, though a pass may step the interlock several times. */
  private takenIn: Pass | undefined;

  constructor(settings: InterlockSettings, inputs: Inputs, wallClock: WallClock) {
    const { stopTag, runForMs } = settings;
    this.start = new Button(inputs.optional(settings, "startTag"));
    this.stop = stopTag ? new ConditionRow({ tag: stopTag, test: "false", limit: 0 }, inputs, wallClock) : undefined;
    this.inputs = [...given(this.start.input), ...(this.stop?.inputs ?? [])];
    this.runForMs = runForMs || Infinity;
  }

  read(pass: Pass, called: boolean, onSince: number): DemandReading {
    const pressedBy = this.takePress(pass);
    if (!called) return pressedBy === undefined ? { signal: "unknown" } : { signal: "fresh", pressedBy };
    const endsAt = onSince > -Infinity ? onSince + this.runForMs : Infinity;
    return { signal: pass.now >= endsAt ? "off" : "on", endsAt };
  }

  /** The stop button, pressed or unknown, trips like a condition. */
  checks(): Check[] {
    return this.stop ? [checkOf(this.stop.judge(), "run")] : [];
  }

  private takePress(pass: Pass): string | undefined {
    const { input } = this.start;
    const pressedBy = input && mayPressStart(input) ? this.start.pressed(pass) : undefined;
    if (pressedBy === undefined || this.takenIn === pass) return undefined;
    this.takenIn = pass;
    return pressedBy;
  }
}
