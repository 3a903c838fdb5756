// The relay that an interlock owns.
import type { Fault } from "../../../base/fault";
import type { HeldOutput, Output, OutputOwner } from "../../../tags/output";
import type { Input } from "../../engine/inputs";
import type { Decision } from "./state";

export class InterlockOutput {
  /** One relay. While its name is ambiguous or marked, every candidate; while it names none, the relay that it had. */
  private held: readonly HeldOutput[] = [];

  constructor(
    public input: Input,
    private readonly owner: OutputOwner,
  ) {}

  /** Its one relay, if it has one. */
  get relay(): HeldOutput | undefined {
    return this.held.length === 1 ? this.held[0] : undefined;
  }

  /** The relays that it will hold once the deploy is over. */
  get wanted(): Output[] {
    const named = new Set(this.input.tags.flatMap(({ output }) => output ?? []));
    return named.size > 0 ? [...named] : this.held.map(({ output }) => output).filter(({ gone }) => !gone);
  }

  /** The relay's first reading may still come. */
  get waiting(): boolean {
    return this.input.read().quality === "waiting";
  }

  /** Since when the relay reads back as off; `Infinity` while that is not sure, and undefined while it is waited for. */
  get offSince(): number | undefined {
    const { quality } = this.input.read();
    return quality === "waiting" ? undefined : quality === "good" && this.relay ? this.relay.offSince : Infinity;
  }

  /** When it went on: `Infinity` until the module has confirmed that, and `-Infinity` if it was found on. */
  get onSince(): number {
    return this.relay?.onSince ?? (this.relay?.staysOn ? -Infinity : Infinity);
  }

  /** Why the relay cannot be reached, if that is known. */
  get outage(): Fault | undefined {
    const { quality } = this.input.read();
    return quality === "good" || quality === "waiting" ? undefined : this.relay?.output.outage;
  }

  /** It counts only after first contact, when the module's stored parameters have been corrected. */
  get hazard(): Fault | undefined {
    return this.waiting ? undefined : this.relay?.output.hazard;
  }

  /**
   * Switches off and lets go of all but `kept`.
   * @returns for each relay let go, a promise of its reading back as off, or undefined if it does already
   */
  release(kept: readonly Output[]): (Promise<void> | undefined)[] {
    const leaving = this.held.filter(({ output }) => !kept.includes(output));
    this.held = this.held.filter((relay) => !leaving.includes(relay));
    return leaving.map((relay) => {
      const isOff = relay.output.gone || relay.offSince < Infinity;
      const off = relay.release();
      return isOff ? undefined : off;
    });
  }

  take(outputs: readonly Output[]): void {
    this.held = outputs.map((output) => this.held.find((relay) => relay.output === output) ?? output.hold(this.owner));
  }

  obey(decision: Decision): void {
    if (decision === "on") this.relay?.switchOn();
    else if (decision !== "leave") for (const relay of this.held) relay.switchOff(decision === "trip", !this.waiting);
  }
}
