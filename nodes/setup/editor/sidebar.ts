import { languageOf, type Text } from "../../../lib/base/text";
import type { BusOverview } from "../../../lib/commissioning/overview";
import { diagramButton } from "../../diagram/editor/open";
import { el, RED, say } from "../../editor";
import { call } from "./api";
import type { ControlOverview } from "./block-entries";
import { JournalSection } from "./journal/section";
import { bar, Note } from "./parts";
import { Repeater } from "./repeater";
import { BusSection } from "./sidebar-bus";
import { ClockSection } from "./sidebar-clock";
import { ControlSection } from "./sidebar-control";
import { watchUnsentOffs } from "./unsent-offs";

const LOOK_MS = 1000;
const NO_BUS = {
  en: "No bus is running. Add a module node, choose its bus, and deploy.",
  zh: "没有正在运行的总线。请添加模块节点、选择总线并部署。",
};

/** It asks nothing while it is out of sight. */
export function addSidebar(): void {
  const note = new Note();
  const list = el("div");
  const control = new ControlSection(() => repeater.set(true));
  const clock = new ClockSection(() => repeater.set(true));
  const journal = new JournalSection();
  const content = el(
    "div",
    "rs485-sidebar",
    watchUnsentOffs(),
    clock.element,
    note.element,
    bar(diagramButton()),
    control.element,
    list,
    journal.element,
  );
  let sections = new Map<string, BusSection>();

  const look = async (): Promise<void> => {
    const language = languageOf(RED.i18n.lang());
    const [{ buses }, overview] = await Promise.all([
      call<{ buses: BusOverview[] }>("GET", `buses?lang=${language}`),
      call<ControlOverview & { clockDoubt?: Text }>("GET", "control"),
    ]);
    control.show(overview);
    clock.show(overview.clockDoubt);
    const before = sections;
    sections = new Map(buses.map(({ key }) => [key, before.get(key) ?? new BusSection(key)]));
    if ([...before.keys()].join("\n") !== [...sections.keys()].join("\n"))
      list.replaceChildren(...[...sections.values()].map(({ element }) => element));
    note.show(buses.length === 0 ? NO_BUS : undefined);
    for (const bus of buses) await sections.get(bus.key)?.show(bus, language);
  };
  const repeater: Repeater = new Repeater(LOOK_MS, async () => {
    if (document.hidden) return;
    const failure = await look().catch((error: unknown) => ({ error }));
    // Old values must not pass for present ones.
    content.classList.toggle("rs485-stale", failure !== undefined);
    if (failure) note.fail(failure.error);
  });
  new IntersectionObserver((entries) => {
    const inView = entries.at(-1)?.isIntersecting === true;
    repeater.set(inView);
    journal.setInView(inView);
  }).observe(content);
  RED.sidebar.addTab({
    id: "rs485-io",
    label: "RS-485",
    name: say({ en: "RS-485 buses", zh: "RS-485 总线" }),
    iconClass: "fa fa-random",
    content,
    enableOnEdit: true,
  });
}
