import type { Text } from "../../../lib/base/text";
import { MINUTE_MS } from "../../../lib/base/time-zone";
import { EVENT_KINDS, type EventKind } from "../../../lib/events/event";
import type { JournalFilter } from "../protocol";
import { make } from "./dom";

const TYPING_MS = 300;

const KINDS: Readonly<Record<EventKind, Text>> = {
  alarm: { en: "Alarms", zh: "报警" },
  interlock: { en: "Equipment", zh: "设备" },
  relay: { en: "Relays", zh: "继电器" },
  setting: { en: "Settings", zh: "设定" },
  device: { en: "Devices", zh: "模块" },
  system: { en: "System", zh: "系统" },
};

const BAD_TIMES = {
  en: "Give From and To a date and a time each, or leave them empty. From must not be after To.",
  zh: "请为起止时间填写完整的日期和时间，或留空。开始时间不能晚于结束时间。",
};

const field = (label: Text, control: HTMLElement): HTMLElement => make("label", {}, label, control);

/** In the reader's own zone. */
const timeIn = ({ value }: HTMLInputElement): number | undefined => (value ? new Date(value).getTime() : undefined);

/** The controls that say which lines of the journal are wanted. */
export class FilterView {
  private readonly kind = make(
    "select",
    { name: "kind" },
    make("option", { value: "" }, { en: "All", zh: "全部" }),
    ...EVENT_KINDS.map((kind) => make("option", { value: kind }, KINDS[kind])),
  );
  private readonly search = make("input", { type: "search", name: "search", maxLength: 200 });
  private readonly from = make("input", { type: "datetime-local", name: "from" });
  private readonly to = make("input", { type: "datetime-local", name: "to" });
  readonly element = make(
    "div",
    { className: "filter", role: "search" },
    field({ en: "Kind", zh: "类别" }, this.kind),
    field({ en: "Name, text or user", zh: "名称、内容或操作者" }, this.search),
    field({ en: "From", zh: "从" }, this.from),
    field({ en: "To", zh: "到" }, this.to),
  );

  constructor(changed: () => void) {
    let typing: ReturnType<typeof setTimeout> | undefined;
    this.element.oninput = (): void => {
      clearTimeout(typing);
      typing = setTimeout(changed, TYPING_MS);
    };
  }

  get filter(): JournalFilter {
    const to = timeIn(this.to);
    return {
      kind: EVENT_KINDS.find((kind) => kind === this.kind.value),
      search: this.search.value.trim() || undefined,
      from: timeIn(this.from),
      // The whole of that minute counts.
      to: to === undefined ? undefined : to + MINUTE_MS - 1,
    };
  }

  get problem(): Text | undefined {
    const { from = -Infinity, to = Infinity } = this.filter;
    return from <= to && !this.from.validity.badInput && !this.to.validity.badInput ? undefined : BAD_TIMES;
  }
}
