// The chart and the journal's filter on the operator's page, on a phone in Shanghai.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Papa from "papaparse";
import { BrowserSuite } from "../support/browser-suite";
import { OperatorsPage, PHONE } from "../support/operators-page";
import { pageFlow } from "../support/page-flow";
import { writePast } from "../support/past-history";
import { until } from "../support/until";

const setpoint = (id, name, initial) => ({ id, type: "io-tag", name, kind: "number", stored: true, initial });
const COUNTS = Array.from({ length: 55 }, (_, index) => setpoint(`count${index}`, `Count ${index}`, 0));
const NODES = [
  { ...setpoint("level", "Level", 2), unit: "m" },
  setpoint("top", "=<b>Top", 4),
  { id: "high", type: "io-alarm", name: "High", source: "Level", limit: "=<b>Top", text: "The well is full" },
  ...COUNTS,
].map((node, index) => ({ z: "tab", x: 450, y: 50 + 60 * index, wires: [], ...node }));

describe("the operator's chart and journal", () => {
  const userDir = mkdtempSync(join(tmpdir(), "rs485-chart-"));
  before(() =>
    writePast(userDir, Date.now(), 2000, {
      level: (ago) => (ago === 600 ? [2, 2.1, 7.5] : ago > 100 && ago < 200 ? NaN : 2),
      top: () => 4,
      lock: (ago) => Number(ago > 1000),
    }),
  );
  const suite = new BrowserSuite({ dashboard: true, userDir, flows: [...pageFlow({ access: "anybody" }), ...NODES] });
  after(() => rmSync(userDir, { recursive: true, force: true }));
  let operator: OperatorsPage;
  before(async () => {
    const url = `${suite.red.url}dashboard/pumps`;
    operator = suite.watch(await OperatorsPage.open(suite.browser, url, PHONE, { timezoneId: "Asia/Shanghai" }));
  });
  const inChart = (selector) => operator.dialog.locator(selector);
  const set = (id, value) => suite.red.request("POST", `rs485-io/blocks/${id}/value`, { value });

  it("opens by a tap, and reads a day by keys and by pointer, with its limit and the pump's run", async () => {
    await operator.row("Level").locator(".charted").click();
    await inChart(".limits").getByText("=<b>Top").waitFor();
    await inChart('[data-action="day"]').click();
    await inChart('.bands [data-tone="on"] path.full[d^=M]').waitFor();
    await inChart(".area").press("Home");
    assert.match(await inChart(".bands").innerText(), /^Pump\s+on\s+Value unknown\s+no$/);
    const { x, y, width } = await inChart(".u-over").boundingBox();
    await operator.page.mouse.click(x + width * (1 - 150 / 1440), y + 20);
    assert.match(await inChart(".readout").innerText(), /^unknown/);
    assert.equal(await operator.dialog.evaluate((dialog) => dialog.scrollWidth), PHONE.width);
  });

  it("saves what it draws, in the phone's time, with names as text and unknown left empty", async () => {
    const saving = operator.page.waitForEvent("download");
    await inChart('[data-action="csv"]').click();
    const [heading, ...lines] = Papa.parse(readFileSync(await (await saving).path(), "utf8").trimEnd()).data;
    const level = ["Level, least (m)", "Level, mean (m)", "Level, most (m)"];
    const bands = ["Pump, share of the time", "Value unknown, share of the time"];
    assert.deepEqual(heading, ["Time", ...level, "'=<b>Top (m)", ...bands, "UTC"]);
    assert.deepEqual(new Set(lines.map((line) => line[3])), new Set(["2", "7.5", ""]));
    assert.equal(Date.parse(`${lines[0][0].replace(" ", "T")}+08:00`), Date.parse(lines[0].at(-1)));
  });

  it("keeps up while it is open, and tells of an alarm that comes meanwhile", async () => {
    await inChart('[data-action="hour"]').click();
    await inChart(".readout").getByText("2 m").waitFor();
    await set("level", 5);
    await inChart(".first-line").getByText("The well is full").waitFor();
    await inChart(".bands").getByText("High").waitFor();
    await inChart('[data-action="alarms"]').click();
    await operator.dialog.waitFor({ state: "detached" });
  });

  it("reads the journal to its end, and filters it by kind, name and time", async () => {
    const journal = operator.page.locator(".journal");
    const holds = (count) => until(async () => (await journal.locator("li").count()) === count);
    for (const { id } of COUNTS) await set(id, 1);
    // Dashboard's own notice covers the foot of the screen.
    await journal.locator("summary").press("Enter");
    // A key does not wait for its button to show, and would fold the journal again.
    await journal.locator('[data-action="older"]:visible').press("Enter");
    await journal.getByText("There is nothing older.").waitFor();
    await set("count0", 77);
    await journal.locator("li", { hasText: "77" }).waitFor();
    assert.match(await journal.locator("li").last().innerText(), /The flows have started/);
    await journal.getByLabel("Name").fill("count 5");
    await holds(6);
    await journal.getByLabel("Name").clear();
    await journal.getByLabel("Kind").selectOption("alarm");
    await holds(1);
    await journal.getByLabel("To", { exact: true }).fill("2020-01-01T00:00");
    await journal.getByText("Nothing in the journal fits this filter.").waitFor();
    await journal.getByLabel("From").fill("2021-01-01T00:00");
    await journal.getByText("From must not be after To.").waitFor();
  });
});
