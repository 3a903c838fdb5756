import { asFault, Fault } from "../../../base/fault";
import { settingsFault } from "../../../base/fields";
import { joinTexts, type Text } from "../../../base/text";
import { LOST } from "../../../store/block-store";
import { known, unknown, type Reading, type TagValue } from "../../../tags/reading";
import type { TagTraits } from "../../../tags/tag";
import { Block, type BlockHost } from "../../engine/block";
import type { Read } from "../../engine/fields";
import type { Pass } from "../../engine/scheduler";
import type { ValueReport } from "../../engine/value-report";
import { allows, rangeText, type TagSettings } from "./settings";
import type { StoredTag } from "./stored";

export interface TagTypes {
  readonly settings: TagSettings;
  /** A value that its node has checked, or why there is none. A setpoint is sent only values. */
  readonly command: { readonly value: TagValue } | { readonly unknown: Text };
  readonly report: ValueReport;
  readonly message: never;
}

const NO_MESSAGE = { en: "no value has come yet", zh: "尚未收到数值" };
const WAS_LOST = { en: "its stored value was lost; set it again", zh: "保存的数值已丢失，请重新设定" };
const REASONS = {
  message: { en: "set by message", zh: "由消息给出" },
  setpoint: { en: "setpoint", zh: "设定值" },
  initial: { en: "initial value", zh: "初始值" },
};

/** A tag whose value comes by message: for a time or, as a setpoint, for good. */
export class MessageTag extends Block<TagTypes> {
  fault: Fault | undefined;
  /** The last message, if it is no setpoint. */
  private last: TagTypes["command"] & { readonly at: number } = { unknown: NO_MESSAGE, at: -Infinity };
  /** Undefined until somebody sets it. */
  private setpoint: StoredTag["value"] | undefined;

  constructor(
    id: string,
    host: BlockHost,
    private settings: TagSettings,
  ) {
    super("tag", settings.kind, id, host);
    const entry = host.stored.take<StoredTag>(this.kind, id);
    this.setpoint = entry === LOST ? null : entry?.value;
    this.store();
  }

  get report(): ValueReport {
    const { stored, unit } = this.settings;
    const source = stored ? (this.setpoint === undefined ? "initial" : "setpoint") : "message";
    return this.valueReport(this.read().why ?? REASONS[source], unit);
  }

  override get traits(): TagTraits {
    const { unit, stored, min, max } = this.settings;
    return { ...(unit && { unit }), ...(stored && !this.fault && { setpoint: { min, max } }) };
  }

  override prepare({ kind }: TagSettings): void {
    this.type = kind;
  }

  bind({ settings, problems }: Read<TagSettings>): void {
    this.settings = settings;
    this.fault = problems.length > 0 ? settingsFault(problems) : undefined;
    // A mistake in the panel must not cost the setpoint.
    if (this.fault) return;
    if (settings.stored) this.last = { unknown: NO_MESSAGE, at: -Infinity };
    else this.setpoint = undefined;
    this.store();
  }

  override obey(command: TagTypes["command"], by: string, { now }: Pass): void {
    if (this.fault) throw this.fault;
    if (!this.settings.stored) this.last = { ...command, at: now };
    else if ("value" in command) this.set(command.value, by);
  }

  /** A message that a newer one has overtaken is answered with the newer value, so it waits for that one too. */
  override async done(): Promise<void> {
    if (!this.settings.stored) return;
    try {
      let awaited;
      do {
        awaited = this.setpoint;
        await this.host.stored.saved();
      } while (awaited !== this.setpoint);
    } catch (error) {
      const { code, text } = asFault(error);
      throw new Fault(
        code,
        joinTexts([{ en: "The value is in use, but not saved.", zh: "该数值已生效，但未能保存。" }, text]),
      );
    }
  }

  step({ now }: Pass): number {
    const { fault, settings, last } = this;
    const expiresAt = "value" in last && settings.maxAgeMs > 0 ? last.at + settings.maxAgeMs : Infinity;
    if (fault) this.publish(unknown(fault.text, "broken"));
    else if (settings.stored) this.publish(this.setpointReading(now));
    else if ("unknown" in last) this.publish(this.lacking(last.unknown));
    else this.publish(now < expiresAt ? this.checked(last.value, last.at) : this.expired());
    return now < expiresAt ? expiresAt : Infinity;
  }

  private set(value: TagValue, by: string): void {
    const from = this.read().value ?? null;
    this.setpoint = value;
    this.store();
    const text = { en: `set to ${value}`, zh: `设定为 ${value}` };
    if (value !== from) this.emit({ kind: "setting", text, from, to: value, value, by });
  }

  /** The store takes `false` for no value at all, so here every change is due at once. */
  private store(): void {
    const { setpoint: value } = this;
    this.host.stored.set<StoredTag>(this.kind, this.id, value === undefined ? undefined : { value }, [], 0);
  }

  private setpointReading(now: number): Reading {
    if (this.setpoint === null) return this.lacking(WAS_LOST);
    const value = this.setpoint ?? this.settings.initial;
    return value === undefined ? this.lacking(NO_MESSAGE) : this.checked(value, now);
  }

  /** A deploy may have changed the kind or the range since the value came. */
  private checked(value: TagValue, time: number): Reading {
    if (allows(this.settings, value)) return known(value, time);
    const { en, zh } = rangeText(this.settings);
    return this.lacking({
      en: `its value, ${value}, is not ${en}; set it again`,
      zh: `其数值 ${value} 不是${zh}，请重新设定`,
    });
  }

  private expired(): Reading {
    const seconds = this.settings.maxAgeMs / 1000;
    return this.lacking({ en: `no message for ${seconds} s`, zh: `已有 ${seconds} 秒未收到消息` });
  }

  private lacking(why: Text): Reading {
    return { ...unknown(why), rootCause: { en: `${this.name}: ${why.en}`, zh: `${this.name}：${why.zh}` } };
  }
}
