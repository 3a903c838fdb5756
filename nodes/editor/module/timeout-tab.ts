// What a module with a watchdog does when the computer falls silent.
import type { Text } from "../../../lib/base/text";
import type { Model } from "../../../lib/devices/model";
import type { TimeoutAction } from "../../../lib/devices/parameters";
import { textOf } from "../../../lib/flows/values";
import type { Form } from "../form";
import { liveText, row, showWhen, table, tip, warning } from "../layout";
import { isEnabled } from "../red";
import type { Tab } from "../tabs";
import { settingsOf } from "./check";
import { behaviourOf } from "../../../lib/flows/polling";
import { settingControl } from "./setting-controls";
import { AS_STORED } from "./setting-words";
import { siblingsOf } from "./siblings";

/** A timeout should outlast two lost polls, and a wait for a silent neighbour. */
const POLLS_PER_TIMEOUT = 3;
const SHORTEST_SAFE_MS = 500;

/** What a model adds to the tab. */
export interface TimeoutDetails {
  /** Further columns of the relays' table, such as the numbers by which the model's manual names each action. */
  readonly columns?: readonly {
    readonly heading: Text;
    readonly className: string;
    cell(action: TimeoutAction): string;
  }[];
  /** How to check on the module that the timeout works. */
  readonly check?: Text;
}

export function timeoutTooShort(form: Form, watchdogMs: number | undefined): Text | undefined {
  const periods = [form.values, ...siblingsOf(form.values, form.node).filter(isEnabled)]
    .map((values) => behaviourOf(values).pollMs)
    .filter((ms) => ms > 0);
  const pollMs = periods.length > 0 ? Math.min(...periods) : 0;
  const safeMs = Math.max(POLLS_PER_TIMEOUT * pollMs, SHORTEST_SAFE_MS);
  if (!watchdogMs || watchdogMs >= safeMs) return undefined;
  if (safeMs === SHORTEST_SAFE_MS) {
    return {
      en: `One slow moment on the bus could trip so short a timeout. Choose at least ${safeMs} ms.`,
      zh: `超时时间太短，总线稍有延迟就可能触发。请至少设为 ${safeMs} ms。`,
    };
  }
  return {
    en: `The timeout is short for a poll every ${pollMs} ms, so the bus must add frames to keep the module from timing out. Choose at least ${safeMs} ms, or poll faster.`,
    zh: `对于 ${pollMs} ms 的轮询周期，该超时时间偏短，总线必须额外发送报文以免模块超时。请至少设为 ${safeMs} ms，或加快轮询。`,
  };
}

function relayTable(model: Model, form: Form, { columns = [] }: TimeoutDetails): HTMLElement {
  const settings = model.channels.flatMap(({ id, stored: { onTimeout: field } }) =>
    field ? { id, group: `channels.${id}.`, key: "onTimeout", field, blank: AS_STORED } : [],
  );
  const lines = settings.map((setting) => {
    const { id, group, key, field } = setting;
    const details = columns.map(({ className, cell }) =>
      liveText(form, className, () => {
        const action = field.parse(form.get(group + key)) as TimeoutAction | undefined;
        return action ? cell(action) : "–";
      }),
    );
    const title = liveText(form, "rs485-clipped", () => `${id} ${textOf(form.get(`${group}name`))}`);
    return [title, settingControl(form, setting), ...details];
  });
  return table(
    `130px minmax(0, 1fr)${" 64px".repeat(columns.length)}`,
    [{ en: "Relay", zh: "继电器" }, settings[0]?.field.label ?? "", ...columns.map(({ heading }) => heading)],
    lines,
  );
}

export function timeoutTab(model: Model, form: Form, details: TimeoutDetails): Tab | undefined {
  const field = model.stored.watchdogMs;
  if (!field) return undefined;
  const hint = {
    en: "If the module hears nothing for this long, it sets its relays as below. With 0, it never does.",
    zh: "模块在该时间内未收到报文时，按下表设置继电器。为 0 时不检测。",
  };
  const content = [
    row(
      form,
      { label: field.label, icon: "clock-o", hint },
      settingControl(form, { group: "", key: "watchdogMs", field, blank: AS_STORED }),
      "ms",
    ),
    warning(form, () => timeoutTooShort(form, settingsOf(model, form.values).watchdogMs)),
    relayTable(model, form, details),
    details.check && showWhen(form, tip(details.check), () => Boolean(settingsOf(model, form.values).watchdogMs)),
  ];
  return { id: "timeout", label: { en: "Timeout", zh: "通讯超时" }, content };
}
