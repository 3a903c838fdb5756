// The box in the Live tab that sets a written number.
import { Fault } from "../../../lib/base/fault";
import type { Channel } from "../../../lib/devices/model";
import type { ModuleSettings } from "../../../lib/io/device/settings";
import { whyNotInUnits } from "../../../lib/io/device/source-rules";
import { parseNumber } from "../../../lib/io/outputs/commands";
import { typedNumber } from "../../../lib/table/typed-number";
import { el } from "../../editor";
import { mayWrite } from "./api";
import type { LiveActions, LiveState } from "./live-channels";
import { action, input, Note, setText } from "./parts";

export class NumberSetter {
  readonly element: HTMLElement;
  private readonly unit = el("span");
  private readonly button: HTMLButtonElement;
  private settings: ModuleSettings | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly actions: LiveActions,
  ) {
    const note = new Note();
    const box = input("text", "number", { en: `New value for ${channel.id}`, zh: `${channel.id} 的新值` });
    this.button = action({ name: "set", label: { en: "Set", zh: "设置" } }, note, () => this.set(box.value));
    box.addEventListener("keydown", ({ key }) => key === "Enter" && this.button.click());
    this.element = el("div", "", el("div", "rs485-setter", box, this.unit, this.button), note.element);
  }

  show({ snapshot, settings }: LiveState): void {
    this.settings = settings;
    setText(this.unit, settings.channels[this.channel.id]?.unit);
    this.button.disabled = !mayWrite() || !snapshot?.online;
  }

  /** The panel's own valid range counts, saved or not. */
  private async set(typed: string): Promise<void> {
    const { channel, settings } = this;
    if (!settings) return;
    const refusal = whyNotInUnits(channel, settings);
    if (refusal) throw new Fault("bad-request", refusal);
    await this.actions.setNumber(channel.id, parseNumber(channel, settings, typedNumber(typed) ?? typed));
  }
}
