import { el, type Content } from "./dom";
import { say, type Words } from "./language";
import { RED } from "./red";

/** A warning that stays until the user answers it. */
export function warn(paragraphs: readonly Content[], ...choices: (readonly [label: Words, act: () => void])[]): void {
  const content = el("div", "rs485-notice", ...paragraphs.map((words) => el("p", "", words)));
  const buttons = [...choices, [{ en: "OK", zh: "确定" }, undefined] as const].map(([label, act]) => ({
    text: say(label),
    click(): void {
      notice.close();
      act?.();
    },
  }));
  const notice = RED.notify($(content), { fixed: true, type: "warning", buttons });
}
