// The sidebar's journal in Chromium, with one Node-RED.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { BrowserSuite } from "../support/browser-suite";
import { ADMIN_AUTH, READER, WRITER } from "../support/logins";
import { until } from "../support/until";

const TEXT = "=1+1, <b>水位高";

/** Its alarms stand from the start. */
function station(z, label, address, alarms) {
  const nodes = [
    { id: "io", type: "s7244-io", bus: "bus", address, channels: { DI1: { name: "stop" } } },
    ...alarms.map((alarm, id) => ({ id, type: "io-alarm", reach: "station", source: "stop", when: "false", ...alarm })),
  ];
  const placed = nodes.map((node, index) => ({ ...node, id: `${z}${node.id}`, z, x: 100, y: 40 * index, wires: [] }));
  return [{ id: z, type: "tab", label }, ...placed];
}

const FLOWS = [
  { id: "bus", type: "rs485-bus", transport: "simulator" },
  ...station("north", "<i>North", 1, [{ name: "High level", text: TEXT }]),
  ...station(
    "south",
    "South",
    2,
    Array.from({ length: 60 }, (_, index) => ({ name: `Stopped ${index}` })),
  ),
];

/** More relay rows than one request gives, and limits that cannot be read. */
function writeOldJournal(folder) {
  const blank = { kind: "relay", station: "", stationIds: [], from: false, to: true, value: null, by: "" };
  const rows = Array.from({ length: 4500 }, (_, index) => {
    return {
      seq: index + 1,
      time: Date.UTC(2020, 0, 1) + index * 1000,
      ...blank,
      name: `old ${index}`,
      text: { en: "on", zh: "接通" },
    };
  });
  const lines = [{ format: "rs485-io-journal", version: 1, ranMs: 0 }, ...rows].map(
    (line) => `${JSON.stringify(line)}\n`,
  );
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "2020-01-01.1.jsonl"), lines.join(""));
  writeFileSync(join(folder, "journal.json"), "{");
}

describe("the sidebar's journal", () => {
  const suite = new BrowserSuite({ login: WRITER, settings: { adminAuth: ADMIN_AUTH } });
  let editor;
  let journal;

  const control = (name) => journal.locator(`[name="${name}"]`);
  const button = (name) => journal.locator(`[data-action="${name}"]`);
  const rows = () => journal.locator(".rs485-entry");
  const showsRows = (count) =>
    until(
      async () => (await rows().count()) === count,
      () => `${count} rows`,
    );
  const shows = (text) => journal.getByText(text).first().waitFor();
  const unfold = (text) => journal.locator("summary", { hasText: text }).click();
  const state = async () => (await suite.red.request("GET", "rs485-io/journal/state")).json();
  async function open(options) {
    editor = await suite.openEditor(options);
    await editor.page.evaluate(() => RED.sidebar.show("rs485-io"));
    journal = editor.page.locator(".rs485-journal");
  }
  async function exported() {
    const [file] = await Promise.all([editor.page.waitForEvent("download"), button("export").click()]);
    const text = readFileSync(await file.path(), "utf8");
    assert.equal(text[0], "\ufeff");
    return Papa.parse(text, { header: true, skipEmptyLines: true }).data;
  }

  before(async () => {
    writeOldJournal(join(suite.red.userDir, "rs485-io-journal"));
    await suite.red.deploy(FLOWS);
    await open({ login: WRITER });
  });

  it("is only a heading until it is opened, and then turns its pages", async () => {
    assert.equal((await journal.innerText()).trim(), "Journal");
    await journal.locator('summary [data-tone="error"]').waitFor();
    await unfold("Journal");
    await shows("journal.json");
    await control("alarm").check();
    await showsRows(50);
    await button("older").click();
    await showsRows(11);
    assert.equal(await button("older").count(), 0);
    await button("newest").click();
    await showsRows(50);
  });

  it("exports every row that passes the filter, with no formula", async () => {
    await control("relay").check();
    const lines = await exported();
    await control("relay").uncheck();
    assert.equal(new Set(lines.map(({ Name }) => Name)).size, 4561);
    const { Station, Text, To } = lines.find(({ Name }) => Name === "High level");
    assert.deepEqual([lines.length, Station, To], [4561, "<i>North", "unacknowledged"]);
    assert.ok(Text.includes(TEXT) && !Text.startsWith("="), Text);
  });

  it("filters by station, text and time, and follows who acknowledges", async () => {
    await control("station").selectOption({ label: "<i>North" });
    await showsRows(1);
    await shows(TEXT);
    await suite.red.request("POST", "rs485-io/alarms/north0/acknowledge");
    await showsRows(2);
    assert.match(await rows().first().innerText(), / acknowledged.*by writer/s);
    await control("search").fill("WRITER");
    await showsRows(1);
    await control("period").selectOption("chosen");
    await control("to").fill("2001-01-01T03:00");
    await shows("Nothing was found.");
    await control("from").fill("2002-01-01T03:00");
    await shows("The start must not be after the end.");
    await control("period").selectOption({ label: "Last hour" });
    await control("search").fill("");
    await showsRows(2);
  });

  it("lists the most frequent alarms, and fits a narrow sidebar", async () => {
    await unfold("Most frequent alarms");
    const lines = journal.locator(".rs485-frequent tbody tr");
    assert.match(await lines.innerText(), /^<i>North\/High level.*1$/s);
    await control("station").selectOption("");
    await until(async () => (await lines.count()) === 10);
    await control("period").selectOption("chosen");
    await control("from").fill("");
    await unfold("How much is kept");
    const overflow = await editor.page.locator(".rs485-sidebar").evaluate((element) => {
      element.style.width = "180px";
      return element.scrollWidth - element.clientWidth;
    });
    assert.equal(overflow, 0);
  });

  it("refuses a bad limit, and asks before it keeps less", async () => {
    await control("days").fill("0");
    await button("keep").click();
    await shows(/Days cannot be "0"/);
    await control("days").fill("30");
    await button("keep").click();
    await editor.confirm(false);
    assert.equal((await state()).days, 3650);
    await button("keep").click();
    await editor.confirm();
    await shows("Saved.");
    assert.equal((await state()).days, 30);
    await journal.locator("summary .rs485-lamp").waitFor({ state: "detached" });
    await editor.close();
  });

  it("lets a read-only user read and export in Chinese, and change nothing", async () => {
    await open({ login: READER, locale: "zh-CN" });
    await unfold("事件日志");
    await control("search").fill("水位");
    await showsRows(2);
    assert.deepEqual(
      (await exported()).map((line) => line["新状态"]),
      ["已确认", "未确认"],
    );
    assert.deepEqual([await button("keep").isDisabled(), await control("days").isDisabled()], [true, true]);
  });
});
