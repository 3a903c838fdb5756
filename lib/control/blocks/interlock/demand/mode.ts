import { SWITCHES } from "../../../../tags/tag";
import { given, type Input, type Inputs } from "../../../engine/inputs";
import { checkKnown, type Check } from "../conditions";
import type { InterlockSettings, Mode } from "../settings";

/** What survives a restart. */
export interface StoredMode {
  /** The mode that messages chose, or the one before a Hand. */
  readonly mode?: "off" | "auto";
  /** A switch stands at Hand, and somebody has switched the relay off since it was turned there. */
  readonly handStopped?: true;
}

/** Hand-Off-Auto, by messages or by a switch. An interlock without it is always in Auto. */
export class ModeSwitch {
  inputs: readonly Input[] = [];
  /** Hand must be chosen anew. */
  handStopped: boolean;
  private chosenBy: "nothing" | "messages" | "tags" = "nothing";
  private byMessage: Mode;
  private beforeHand: StoredMode["mode"];
  /** Undefined until the switch has been read. */
  private byTags: Mode | undefined;

  constructor(stored: StoredMode | undefined) {
    this.beforeHand = stored?.mode;
    this.byMessage = stored?.mode ?? "off";
    this.handStopped = stored?.handStopped === true;
  }

  get inUse(): boolean {
    return this.chosenBy !== "nothing";
  }

  get mode(): Mode {
    return { nothing: "auto" as const, messages: this.byMessage, tags: this.byTags ?? "off" }[this.chosenBy];
  }

  get stored(): StoredMode {
    return { mode: this.beforeHand, handStopped: (this.chosenBy === "tags" && this.handStopped) || undefined };
  }

  /** @param inputs undefined while the interlock's settings are bad, which ends a Hand */
  bind({ modes, handTag, autoTag }: InterlockSettings, inputs: Inputs | undefined): void {
    const chosenBy = handTag || autoTag ? "tags" : modes ? "messages" : "nothing";
    if (!inputs || chosenBy !== this.chosenBy) this.leaveHand();
    if (inputs && chosenBy !== "messages") {
      this.byMessage = "off";
      this.beforeHand = undefined;
    }
    this.chosenBy = chosenBy;
    this.inputs = chosenBy === "tags" ? given(inputs?.get(handTag, SWITCHES), inputs?.get(autoTag, SWITCHES)) : [];
  }

  choose(mode: Mode): void {
    this.byMessage = mode;
    this.handStopped = false;
    if (mode !== "hand") this.beforeHand = mode;
  }

  /** A Hand that a message gave falls back to the mode before it. */
  leaveHand(): void {
    this.byMessage = this.beforeHand ?? "off";
  }

  /** Reads the switch. Only a position that is known to be another one lets Hand be chosen anew. */
  follow(): void {
    const [hand, auto] = this.inputs.map((input) => input.read());
    if (
      !hand ||
      !auto ||
      [hand, auto].some((reading) => (reading.why ? reading.quality === "waiting" : reading.fleeting))
    )
      return;
    const unsure = [hand, auto].some((reading) => reading.why ?? reading.byPulse);
    this.byTags = unsure || hand.value === auto.value ? "off" : hand.value ? "hand" : "auto";
    if (hand.value === false && !hand.byPulse) this.handStopped = false;
  }

  /** A switch that cannot be read is Off, and is named as the reason. */
  checks(): Check[] {
    return this.inputs.map((input) => checkKnown(input, "run"));
  }
}
