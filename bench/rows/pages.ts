// The row `pages`. The pages are the page's own link with no browser, so drawing is not counted. A page is live when it
// has every row, no more than 3 s old. A hold is that of Node-RED's whole process, by the clock: it includes
// Dashboard's handshakes, garbage collection, and time in which the pages and the wire kept Node-RED waiting. After a
// deploy the watch begins when the flows have started, while "live after" counts from the deploy's beginning.
import { NodeRed, tallyingProbe, type FlowNode } from "../masters/node-red";
import { OURS } from "../masters/palettes";
import type { PageChange } from "../pages/main";
import { MasterProcess } from "../process";
import { ms, percent, sum, table, type Row } from "../report";
import { now, sleepUntil } from "../time";
import { bundled, mastersNode } from "../tools";
import { TimedWire } from "../wire/timed-wire";
import { alarmNode, interlockNode, moduleNode, several } from "./blocks";

const PAGES = 20;
const MODULES = 10;
const RELAYS = ["DO1", "DO2", "DO3", "DO4"];
const ALARMS = 1000;
const VALUES = 3960;
const INTERLOCKS = MODULES * RELAYS.length;
const ROWS = INTERLOCKS + ALARMS + VALUES;
const CHANGES = { count: 25, everyMs: 50 };
const WATCH_MS = 15_000;

const DASHBOARD: FlowNode[] = [
  { id: "base", type: "ui-base", path: "/dashboard" },
  { id: "theme", type: "ui-theme", colors: {} },
  { id: "page", type: "ui-page", ui: "base", theme: "theme", path: "/plant", layout: "grid" },
  { id: "group", type: "ui-group", page: "page" },
  { id: "panel", type: "io-panel", group: "group", access: "users", wires: [] },
];

/** On each module, DI1 is the demand of four interlocks, and DI2 their fault. DI1 also keeps the alarms standing. */
function plantOn(wire: TimedWire): FlowNode[] {
  const modules = wire.modules.flatMap(({ address }) => {
    const name = `module${address}`;
    const pumps = RELAYS.map((relay) =>
      interlockNode(`Pump ${address}.${relay}`, `${name}/${relay}`, `${name}/DI1`, [`${name}/DI2`]),
    );
    return [moduleNode(name, "bus", address, address === 1 ? 20 : 1000), ...pumps];
  });
  const alarms = several(ALARMS, (index) => alarmNode(`Alarm ${index}`, "module1/DI1"));
  const values = several(VALUES, (index) => {
    return { id: `value${index}`, type: "io-tag", name: `Level ${index}`, kind: "number", unit: "m", wires: [] };
  });
  return [
    OURS.bus("bus", wire),
    tallyingProbe("alarms"),
    tallyingProbe("interlocks"),
    ...modules,
    ...alarms,
    ...values,
  ];
}

/** An interlock that trips latches, so its relay stays off. */
const relaysOn = ({ modules }: TimedWire): number =>
  sum(modules.map((module) => RELAYS.filter((relay) => module.relay(relay)).length));

/** Gives each value in turn a new number. @returns a function that ends that */
function keepChanging(red: NodeRed): () => void {
  let sent = 0;
  const next = (): [string, number] => [`value${sent++ % VALUES}`, 50 + 50 * Math.sin(sent)];
  const timer = setInterval(() => red.receive(several(CHANGES.count, next)), CHANGES.everyMs);
  return () => clearInterval(timer);
}

/** @param changes one list for each page, to which its changes are added */
function openPages(red: NodeRed, changes: readonly PageChange[][], link: "quick" | "slow"): MasterProcess {
  const browsers = new MasterProcess(mastersNode(), [
    bundled("pages/main.ts"),
    `${red.port}`,
    `${changes.length}`,
    link,
  ]);
  browsers.child.on("message", (change: PageChange) => changes[change.page]?.push(change));
  return browsers;
}

/** How long after `from` a page first had every row, live and not from before. */
function liveAfterMs(changes: readonly PageChange[], from: number): number {
  // Dashboard draws the page anew a moment after a deploy, so only the last start counts.
  const startedAt = Math.max(from, changes.findLast(({ is }) => is === "connecting" || is === "lost")?.at ?? from);
  return (changes.find(({ at, is, rows }) => at >= startedAt && is === "live" && rows > ROWS)?.at ?? Infinity) - from;
}

function shareLive(changes: readonly PageChange[], from: number, to: number): number {
  const spans = changes.map(({ at, is }, index) =>
    is === "live" ? Math.min(changes[index + 1]?.at ?? to, to) - Math.max(at, from) : 0,
  );
  return spans.reduce((total, span) => total + Math.max(span, 0), 0) / (to - from);
}

export const pages: Row = {
  title: "20 operator's pages of 5,000 tags, one of them on a link of 384 kbit/s",
  target: "the event loop is never held for more than 50 ms, and every page is live within 10 s of a deploy",
  async run({ length }) {
    const wire = await TimedWire.open(115200, MODULES);
    for (const module of wire.modules) module.setInput("DI1", true);
    const flow = [...DASHBOARD, ...plantOn(wire)];
    const red = await NodeRed.start(OURS.folder(), flow, { dashboard: true });
    await red.expectTally("interlocks", ({ on }) => on === INTERLOCKS, "start every interlock");
    let stopChanging = keepChanging(red);
    const slow: PageChange[] = [];
    const quick = several(PAGES - 1, (): PageChange[] => []);
    const print = table("", "longest hold", "longest silence on the wire", "relays on", "live after", "slow link");

    /** Messages that piled up during the deploy would hold the event loop themselves. */
    async function deploy(): Promise<void> {
      stopChanging();
      await red.deploy(flow);
      stopChanging = keepChanging(red);
    }

    /** @param pagesSince when the pages began to start afresh, if they did */
    async function watch(name: string, pagesSince?: () => number): Promise<void> {
      const from = now();
      await red.longestHoldMs();
      await sleepUntil(from + WATCH_MS * length);
      const holdMs = await red.longestHoldMs();
      const exchanges = wire.between(from, Infinity);
      const silenceMs = Math.max(...exchanges.slice(1).map((exchange) => exchange.silenceMs));
      const on = `${relaysOn(wire)} of ${INTERLOCKS}`;
      const since = pagesSince?.();
      if (since === undefined) return print(name, ms(holdMs), ms(silenceMs, 0), on, "", "");
      const quickMs = Math.max(...quick.map((its) => liveAfterMs(its, since)));
      const slowMs = liveAfterMs(slow, since);
      const slowLink = `${ms(slowMs, 0)}, then live for ${percent(shareLive(slow, since + slowMs, now()))}`;
      print(name, ms(holdMs), ms(silenceMs, 0), on, ms(quickMs, 0), slowLink);
    }

    // Until each value has had its first number.
    await sleepUntil(now() + (VALUES / CHANGES.count) * CHANGES.everyMs);
    await watch("no page");
    await deploy();
    await watch("no page, after a deploy");
    const browsers = [openPages(red, quick, "quick"), openPages(red, [slow], "slow")];
    await watch("20 pages connect at once", () => slow[0]?.at ?? Infinity);
    const askedAt = now();
    for (const { child } of browsers) child.send("draw anew");
    await watch("20 connected pages ask for every row", () => askedAt);
    const deployedAt = now();
    await deploy();
    await watch("20 pages, after a deploy", () => deployedAt);
    stopChanging();
    await Promise.all(browsers.map((each) => each.stop()));
    await red.stop();
    await wire.close();
  },
};
