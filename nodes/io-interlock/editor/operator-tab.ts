// The tab for start and stop buttons, and for Hand-Off-Auto.
import { INTERLOCK_FIELDS } from "../../../lib/control/blocks/interlock/settings";
import { checkbox, heading, row, type Content, type Form } from "../../editor";
import { durationRow, tagRow } from "../../editor/control";

const { startTag, stopTag, runForMs, handTag, autoTag, modes } = INTERLOCK_FIELDS;

export function operatorTab(form: Form): Content[] {
  const runHint = { en: "Left empty, it runs until it is stopped.", zh: "留空则一直运行到被停止。" };
  return [
    heading({ en: "Start and stop, in place of a demand", zh: "启动与停止（代替启动请求）" }),
    tagRow(form, "startTag", startTag, {
      icon: "play",
      hint: {
        en: "A press counts only if the relay may start at that moment.",
        zh: "只有在继电器当时允许启动时，按下才有效。",
      },
    }),
    tagRow(form, "stopTag", stopTag, {
      icon: "stop",
      hint: { en: "It stops the relay while it is true or unknown.", zh: "该标签为真或未知时，继电器停止。" },
    }),
    durationRow(form, "runForMs", runForMs, { hint: runHint }, ""),
    heading({ en: "Hand-Off-Auto, from a switch or by message", zh: "手动-停止-自动（来自开关或消息）" }),
    tagRow(form, "handTag", handTag, { icon: "hand-paper-o" }),
    tagRow(form, "autoTag", autoTag, {
      icon: "refresh",
      hint: {
        en: "Neither, both or an unknown one is Off. Hand obeys every condition.",
        zh: "两者都为假、都为真或任一未知时为停止。手动时仍须满足所有条件。",
      },
    }),
    row(
      form,
      { label: { en: "By message", zh: "由消息选择" }, icon: "envelope-o" },
      checkbox(form, "modes", modes, {
        en: "msg.mode chooses. It begins in Off.",
        zh: "由 msg.mode 选择，初始为停止。",
      }),
    ),
  ];
}
