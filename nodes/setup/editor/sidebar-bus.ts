// One bus in the sidebar: its modules' health, its counters and its last frames.
import { modelTitle } from "../../../lib/base/model-title";
import { TRACE_LENGTH, type TraceLine } from "../../../lib/bus/trace";
import type { Language, Text } from "../../../lib/base/text";
import type { ModuleDiagnostics } from "../../../lib/io/device/diagnostics";
import type { BusOverview } from "../../../lib/commissioning/overview";
import { el, fold, say, type Content } from "../../editor";
import { call } from "./api";
import { deviceNameAt } from "./canvas";
import { grid, gridLine, lamp, redraw, wideLine } from "./parts";

const HEADINGS = [
  { en: "Module", zh: "模块" },
  { en: "Polls/s", zh: "轮询/秒" },
  { en: "Reply", zh: "应答" },
  { en: "Missed", zh: "失败" },
];

const COUNTERS = {
  queueDepth: { en: "Waiting in the queue", zh: "排队中的请求" },
  requests: { en: "Requests", zh: "请求" },
  replies: { en: "Replies", zh: "应答" },
  timeouts: { en: "Timeouts", zh: "超时" },
  badFrames: { en: "Garbled replies", zh: "损坏的应答" },
  retries: { en: "Retries", zh: "重试" },
  exceptions: { en: "Refusals", zh: "异常应答" },
  lateReplies: { en: "Late replies", zh: "迟到的应答" },
} satisfies Partial<Record<keyof BusOverview, Text>>;

const ARROWS: Readonly<Record<TraceLine["kind"], string>> = {
  request: "→",
  reply: "←",
  "late-reply": "←",
  timeout: "×",
  stray: "?",
};

const rate = (value: number): string => String(Number(value.toFixed(1)));

function titleOf({ model, address }: ModuleDiagnostics, busId: string | null): Text | string {
  if (!model) return { en: "device", zh: "设备" };
  return (busId !== null && deviceNameAt(busId, address)) || modelTitle(model);
}

/** A lost port is told once, and not again for each module. */
function moduleLines(module: ModuleDiagnostics, bus: BusOverview): HTMLTableRowElement[] {
  const { address, online, reason, pollsAsked, pollsReached, replyMs, timeouts, badFrames } = module;
  const light = lamp(online === false ? "error" : reason ? "warning" : online ? "on" : undefined);
  light.title = say(
    online === null
      ? { en: "not asked yet", zh: "尚未询问" }
      : online
        ? { en: "online", zh: "在线" }
        : { en: "offline", zh: "离线" },
  );
  const name = el("span", "rs485-named", light, titleOf(module, bus.id), ` #${address}`);
  const line = gridLine(
    name,
    pollsAsked > 0 ? `${rate(pollsReached)} / ${rate(pollsAsked)}` : "–",
    replyMs === null ? "–" : `${Math.round(replyMs)} ms`,
    String(timeouts + badFrames),
  );
  line.dataset.address = String(address);
  return reason && reason !== bus.reason ? [line, wideLine(el("span", "rs485-problem", reason))] : [line];
}

function health(bus: BusOverview): Content[] {
  const load = Math.round(bus.load * 100);
  const facts = [
    bus.simulated ? { en: "simulated", zh: "仿真" } : bus.endpoint !== bus.name && bus.endpoint,
    bus.id === null && { en: "not deployed", zh: "未部署" },
    { en: `load ${load}%`, zh: `负载 ${load}%` },
  ];
  return [
    el("div", "rs485-named rs485-bus-name", lamp(bus.connected ? "on" : bus.reason ? "error" : undefined), bus.name),
    el("div", "rs485-hint", facts.flatMap((fact) => (fact ? say(fact) : [])).join(" · ")),
    bus.reason && el("div", "rs485-problem", bus.reason),
    bus.modules.length > 0 &&
      grid(
        HEADINGS,
        bus.modules.flatMap((module) => moduleLines(module, bus)),
      ),
    ...bus.hints.map(({ text }) => el("div", "rs485-warning", text)),
  ];
}

function frame({ timestamp, kind, address, hex, words }: TraceLine): HTMLElement {
  const time = new Date(timestamp);
  const clock = `${time.toTimeString().slice(0, 8)}.${String(time.getMilliseconds()).padStart(3, "0")}`;
  const element = el(
    "div",
    "rs485-frame",
    el(
      "div",
      "",
      el("span", "rs485-faint", clock),
      ` ${ARROWS[kind]} ${address === undefined ? "" : `#${address} `}${words}`,
    ),
    hex && el("code", "", hex),
  );
  element.dataset.kind = kind;
  return element;
}

export class BusSection {
  readonly element: HTMLElement;
  private readonly health = el("div", "rs485-health");
  private readonly counters = el("div");
  private readonly frames = el("div", "rs485-frames");
  private readonly paused = Object.assign(el("input"), { type: "checkbox" });
  private readonly trace = fold(
    [{ en: "Last frames, newest first", zh: "最近的报文（最新在前）" }],
    el("label", "rs485-pause", this.paused, { en: "Pause", zh: "暂停" }),
    this.frames,
  );
  private last: TraceLine | undefined;

  constructor(private readonly key: string) {
    this.trace.dataset.part = "trace";
    this.element = el("section", "", this.health, fold([{ en: "Counters", zh: "计数器" }], this.counters), this.trace);
  }

  /** The frames are fetched only while somebody has them open. */
  async show(bus: BusOverview, language: Language): Promise<void> {
    const counts = Object.entries(COUNTERS).map(
      ([key, label]) => [label, String(bus[key as keyof typeof COUNTERS])] as const,
    );
    redraw(this.health, bus, () => health(bus));
    redraw(this.counters, counts, () => [
      grid(
        [],
        counts.map((cells) => gridLine(...cells)),
      ),
    ]);
    if (!this.trace.open || this.paused.checked) return;
    const { last } = this;
    const query = new URLSearchParams({ bus: this.key, lang: language, after: String(last ? last.id - 1 : 0) });
    const { lines } = await call<{ lines: TraceLine[] }>("GET", `trace?${query}`);
    // Unless the last line shown comes again, frames were missed or the bus is new, and the list starts afresh.
    const continues = last !== undefined && lines[0]?.timestamp === last.timestamp;
    if (!continues) this.frames.replaceChildren();
    this.frames.prepend(
      ...lines
        .slice(continues ? 1 : 0)
        .map(frame)
        .reverse(),
    );
    while (this.frames.children.length > TRACE_LENGTH) this.frames.lastElementChild?.remove();
    this.last = lines.at(-1);
  }
}
