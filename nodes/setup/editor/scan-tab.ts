import { settingsFault } from "../../../lib/base/fields";
import { joinTexts } from "../../../lib/base/text";
import { lineName } from "../../../lib/base/line";
import { readBusSettings } from "../../../lib/bus/settings";
import type { LeaseState } from "../../../lib/commissioning/lease-state";
import { scanOutcome, type ScanOutcome } from "../../../lib/commissioning/scan-outcome";
import {
  estimateMs,
  MODULE_BAUD_RATES,
  readScanSettings,
  SCAN_DEFAULTS,
  SCAN_FIELDS,
  spotsToScan,
} from "../../../lib/commissioning/scan-plan";
import {
  el,
  liveText,
  optionsOf,
  PARITY_WORDS,
  row,
  say,
  select,
  short,
  textBox,
  type Content,
  type Form,
  type Tab,
  type Words,
} from "../../editor";
import { timeoutWords } from "../../editor/timeout-words";
import { connectionOf, isGateway, PanelLease } from "./panel-lease";
import { action, bar, duration, Note, rateOptions, scratchForm, setText } from "./parts";
import { Repeater } from "./repeater";
import { Findings } from "./scan-findings";

const ONLY_READS = { en: "A scan only reads.", zh: "扫描只读不写。" };
const CLEARED = {
  en: "The bus's connection has changed, so the last scan no longer counts. Scan again.",
  zh: "总线的连接已更改，上次扫描的结果已失效。请重新扫描。",
};

function estimate(bus: Form, scan: Form): Words | undefined {
  const { settings: busSettings } = readBusSettings(bus.values);
  const { settings, problems } = readScanSettings(scan.values.scan);
  if (problems) return settingsFault(problems).text;
  const time = busSettings && say(duration(estimateMs(busSettings, spotsToScan(busSettings, settings))));
  return time && { en: `About ${time} on an idle bus.`, zh: `总线空闲时约需 ${time}。` };
}

function controls(bus: Form, scan: Form): Content[] {
  const { first, last, baudRate, parity } = SCAN_FIELDS;
  const direct = (): boolean => !isGateway(bus.values);
  const rates = [
    ["", { en: "the bus's own", zh: "总线的波特率" }],
    ["all", { en: "all, 1200 to 115200", zh: "全部（1200 至 115200）" }],
    ...rateOptions(MODULE_BAUD_RATES.toSorted((a, b) => a - b)),
  ] as const;
  const parities = optionsOf(parity, {
    both: { en: "none and even: all three models", zh: "无校验和偶校验：全部三种型号" },
    ...PARITY_WORDS,
  });
  return [
    row(
      scan,
      { label: { en: "Addresses", zh: "地址范围" }, icon: "map-marker" },
      short(textBox(scan, "scan.first", first, "1")),
      { en: "to", zh: "至" },
      short(textBox(scan, "scan.last", last, String(SCAN_DEFAULTS.last))),
    ),
    row(
      scan,
      { label: baudRate.label, icon: "tachometer", when: direct },
      select(scan, "scan.baudRate", baudRate, rates),
    ),
    row(
      scan,
      { label: parity.label, icon: "check-square-o", when: direct },
      select(scan, "scan.parity", parity, parities, SCAN_DEFAULTS.parity),
    ),
  ];
}

export function scanTab(form: Form): Tab {
  const lease = PanelLease.of(form);
  const note = new Note();
  const findings = new Findings(form, note);
  const scan = scratchForm(form, { scan: SCAN_DEFAULTS }, (own) => controls(form, own));
  const meter = el("progress");
  const whereabouts = el("div", "rs485-hint");
  const remedy = bar();
  /** The connection that the last scan went through. */
  let scanned: string | undefined;

  const offer = (other?: ScanOutcome["tryInstead"]): void => {
    remedy.hidden = !other;
    if (!other) return;
    const label = { en: `Switch to ${other.name.en} and scan`, zh: `改用 ${other.name.zh} 并扫描` };
    remedy.replaceChildren(
      action({ name: "other-gateway", icon: "exchange", label }, note, () => {
        form.set("transport", other.transport);
        start.click();
      }),
    );
  };
  const setRunning = (running: boolean): void => {
    progress.hidden = !running;
    idle.hidden = running;
  };
  const show = ({ task }: LeaseState): void => {
    const running = task?.task === "scan" && task.running;
    setRunning(running);
    if (!running) watch.set(false);
    if (task?.task !== "scan")
      return note.show(
        {
          en: "The scan has stopped, since the bus's settings changed or the connection was lost.",
          zh: "总线设置已更改或连接已中断，扫描已停止。",
        },
        "warning",
      );
    findings.show(task.found, running);
    Object.assign(meter, { max: task.total, value: task.done });
    const at = task.at && `${task.at.address} · ${lineName(task.at)}`;
    const left = say(duration(task.remainingMs));
    setText(whereabouts, at && { en: `Address ${at} · about ${left} left`, zh: `地址 ${at} · 约剩 ${left}` });
    if (running) return;
    const { text, tone, tryInstead } = scanOutcome(task, form.values.transport);
    note.show(text, tone);
    offer(tryInstead);
  };
  const watch: Repeater = new Repeater(250, async (isCurrent) => {
    try {
      const state = await lease.call<LeaseState>("GET", "");
      if (isCurrent()) show(state);
    } catch (error) {
      if (!isCurrent()) return;
      watch.set(false);
      setRunning(false);
      note.fail(error);
    }
  });

  const start = action({ name: "scan", icon: "search", label: { en: "Scan", zh: "扫描" } }, note, async () => {
    const { settings, problems } = readScanSettings(scan.values.scan);
    const wrong = problems ?? readBusSettings(form.values).problems?.filter(({ variable }) => !variable) ?? [];
    if (wrong.length > 0) throw settingsFault(wrong);
    const connection = connectionOf(form.values);
    scanned = connection;
    offer();
    const state = await lease.call<LeaseState>("POST", "scan", {
      ...settings,
      modules: findings.named.map(({ model, address }) => ({ model: model.name, address })),
    });
    if (scanned !== connection) return;
    watch.set(form.root.isConnected);
    show(state);
  });
  const cancel = action({ name: "cancel-scan", icon: "stop", label: { en: "Cancel", zh: "取消" } }, note, () =>
    lease.call("DELETE", "task"),
  );
  const idle = bar(
    start,
    liveText(scan, "rs485-hint", () => estimate(form, scan)),
  );
  const progress = bar(cancel, el("div", "rs485-progress", meter, whereabouts));
  scan.root.append(idle);
  setRunning(false);
  offer();
  form.changed.on(() => {
    if (scanned === undefined || scanned === connectionOf(form.values)) return;
    scanned = undefined;
    watch.set(false);
    void lease.end();
    setRunning(false);
    findings.clear();
    offer();
    note.show(CLEARED);
  });
  form.closed.on(() => watch.set(false));
  const caution = joinTexts([ONLY_READS, ...[...timeoutWords.values()].map(({ scanWarning }) => scanWarning)]);
  return {
    id: "scan",
    label: { en: "Scan", zh: "扫描" },
    content: [scan.root, progress, note.element, remedy, findings.element, el("div", "rs485-hint", caution)],
  };
}
