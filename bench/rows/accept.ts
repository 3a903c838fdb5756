// The row `accept`: the list of the row `import`, in Chromium. The three jobs take turns, each in a new editor. A
// revision is not measured: Node-RED goes through its whole search index for each node that changes, so thousands of
// changed alarms take minutes.
import { chromium, type Browser, type Page } from "playwright-core";
import type { FlowNode } from "../../lib/flows";
import { applyPlan } from "../../lib/io-list/apply";
import { findChromium } from "../../scripts/chromium";
import { NodeRed } from "../masters/node-red";
import { OURS } from "../masters/palettes";
import { ms, percentile, table, times, type Row } from "../report";
import { now, sleepUntil } from "../time";
import { Unready } from "../tools";
import { imported, list } from "./import";

const ALARMS = 5000;
const TRIALS = 3;

const REST_MS = 500;
/** An editor at rest takes less CPU than this in that time. */
const RESTING_CPU_MS = 15;

interface Took {
  readonly clockMs: number;
  /** Of the page's thread. Unlike the clock, it hardly depends on what else the machine does. */
  readonly cpuMs: number;
}

/** Counts until the editor is at rest again, so the checks that follow an import count too. */
async function timed(page: Page, script: string): Promise<Took> {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable");
  const cpuMs = async (): Promise<number> => {
    const { metrics } = await session.send("Performance.getMetrics");
    return 1000 * (metrics.find(({ name }) => name === "ThreadTime")?.value ?? NaN);
  };
  const start = { clockMs: now(), cpuMs: await cpuMs() };
  await page.evaluate(`void ${script}`);
  for (;;) {
    const used = await cpuMs();
    const took = { clockMs: now() - start.clockMs, cpuMs: used - start.cpuMs };
    await sleepUntil(now() + REST_MS);
    const more = (await cpuMs()) - used;
    if (!(more > RESTING_CPU_MS)) return took;
  }
}

async function accept(page: Page, file: Uint8Array): Promise<Took> {
  const button = '.rs485-dialog [data-action="accept"]';
  await page.evaluate('void RED.actions.invoke("rs485:import-io-list")');
  const buffer = Buffer.from(file);
  await page.setInputFiles('.rs485-dialog input[type="file"]', { name: "list.csv", mimeType: "text/csv", buffer });
  await page.waitForSelector(`${button}:enabled`);
  return timed(page, `document.querySelector('${button}').click()`);
}

/** What Node-RED's Import dialog does with the text that it is given. */
async function ownImport(page: Page, flows: readonly object[]): Promise<Took> {
  await page.evaluate((json) => void Object.assign(globalThis, { json }), JSON.stringify(flows));
  return timed(page, "RED.view.importNodes(json, { touchImport: true })");
}

/** The same tabs and groups, with one of Node-RED's own nodes in the place of each of this package's. */
function asCoreNodes(flows: readonly FlowNode[]): object[] {
  return flows.map((node) => {
    const { id, type, name, z, g, x, y } = node;
    if (type === "tab" || type === "group") return node;
    return x === undefined ? { id, type: "tls-config", name } : { id, type: "change", name, z, g, x, y, rules: [] };
  });
}

async function inNewEditor(
  browser: Browser,
  red: NodeRed,
  nodes: number,
  job: (page: Page) => Promise<Took>,
): Promise<Took> {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto(`http://127.0.0.1:${red.port}/`);
  await page.waitForSelector(".red-ui-palette-node", { state: "attached" });
  await page.waitForSelector("#red-ui-loading-progress", { state: "hidden" });
  const count = (): Promise<number> => page.evaluate("RED.nodes.createCompleteNodeSet().length");
  const before = await count();
  const time = await job(page);
  const added = (await count()) - before;
  await page.close();
  if (added !== nodes) throw new Error(`${added} nodes were added, and not ${nodes}.`);
  return time;
}

export const listAccept: Row = {
  title: "Accepting an I/O list in the editor",
  target: "at most twice Node-RED's own import of as many of its own nodes",
  async run({ length }) {
    const executablePath = findChromium();
    if (!executablePath) throw new Unready("Chromium is not on the PATH. Run scripts/install-system-tools.sh.");
    // What is too short for a whole trial gets a shorter list.
    const alarms = Math.ceil(ALARMS * Math.min(TRIALS * length, 1));
    const file = list(alarms, false);
    const flows = applyPlan([], imported(file, []));
    const jobs = Object.entries({
      "Node-RED's import of its own nodes": (page: Page) => ownImport(page, asCoreNodes(flows)),
      "Node-RED's import of the list's nodes": (page: Page) => ownImport(page, flows),
      "accepting the list": (page: Page) => accept(page, file),
    }).map(([name, job]) => ({ name, job, samples: [] as Took[] }));
    const red = await NodeRed.start(OURS.folder(), []);
    const browser = await chromium.launch({ executablePath });
    try {
      for (let trial = 0; trial < TRIALS * length; trial++)
        for (const { job, samples } of jobs) samples.push(await inNewEditor(browser, red, flows.length, job));
    } finally {
      await Promise.all([browser.close(), red.stop()]);
    }
    const print = table(`${alarms} alarms, ${flows.length} nodes`, "by the clock", "CPU", "CPU against the first");
    const median = (samples: readonly Took[], key: keyof Took): number =>
      percentile(
        samples.map((took) => took[key]),
        0.5,
      );
    const first = median(jobs[0]?.samples ?? [], "cpuMs");
    for (const { name, samples } of jobs) {
      const cpuMs = median(samples, "cpuMs");
      print(name, ms(median(samples, "clockMs"), 0), ms(cpuMs, 0), times(cpuMs / first));
    }
  },
};
