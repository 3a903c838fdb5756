// Says in the sidebar that the computer's clock is not believed, and lets somebody accept it.
import type { Text } from "../../../lib/base/text";
import { el, say } from "../../editor";
import { call } from "./api";
import { action, bar, confirmed, Note } from "./parts";

const ACCEPT = { en: "Accept the clock", zh: "接受该时间" };
const WARNING = {
  en: "Schedules will follow this clock, and whatever they control may start at once.",
  zh: "时间表将按该时钟运行，受其控制的设备可能立即启动。",
};

export class ClockSection {
  readonly element = el("section", "rs485-clock");
  private readonly text = el("p", "rs485-problem");

  /** @param changed asks for the state to be fetched again */
  constructor(changed: () => void) {
    const note = new Note();
    const accept = async (): Promise<void> => {
      if (await confirmed([WARNING], ACCEPT)) await call("POST", "clock/accept");
      changed();
    };
    const button = action({ name: "accept-clock", icon: "clock-o", label: ACCEPT }, note, accept);
    this.element.append(this.text, bar(button), note.element);
    this.element.hidden = true;
  }

  show(doubt: Text | undefined): void {
    this.element.hidden = doubt === undefined;
    this.text.textContent = doubt ? say(doubt) : "";
  }
}
