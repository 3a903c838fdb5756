// Tests of a station, run by a real Node-RED whose plant is using the port that they name.
import assert from "node:assert/strict";
import { readFileSync, readlinkSync, readdirSync } from "node:fs";
import { getPriority } from "node:os";
import { join } from "node:path";
import { COILS } from "../support/libmodbus/maps";
import { S7244, Site } from "../support/libmodbus/site";
import { isRunning } from "../support/processes";
import { HOUR, off, on, pump, set, testNode, wait } from "../support/station-tests";
import { until } from "../support/until";

const CHANNELS = { [S7244]: { channels: { DI1: { name: "want" }, DI2: { name: "permit" }, DO1: { name: "motor" } } } };
const LOCK = { id: "lock", ...pump({ conditions: [{ tag: "permit", test: "true", mode: "latch" }] }) };
const TRIPS = [set("permit", true), set("want", true), on("Pump"), set("permit", false), off("Pump")];
const NEVER = [{ conditions: [{ tag: "motor" }, { tag: "motor", test: "false" }] }];

describe("a run of tests beside a running plant", () => {
  const site = new Site("serial");
  const flows = () =>
    [LOCK, testNode([...TRIPS, { do: "restart", crash: true }, wait(6 * HOUR), off("Pump")], { never: NEVER })]
      .map((node) => ({ z: "tab", x: 0, y: 0, wires: [], ...node }))
      .concat(site.flows(CHANNELS));
  const call = async (method, path, body?) => {
    const response = await site.red.request(method, `rs485-io/tests/${path}`, body);
    return { status: response.status, ...(await response.json()) };
  };
  const progressOf = (id, isReady) =>
    until(async () => {
      const progress = await call("GET", `runs/${id}`);
      return isReady(progress) && progress;
    });
  const startSearch = async () => {
    const before = site.red.children;
    const { id } = await call("POST", "runs", { flows: flows(), search: { seconds: 3600 } });
    await progressOf(id, ({ total }) => total === 1);
    return { id, pid: site.red.children.find((pid) => !before.includes(pid)) };
  };

  before(async () => {
    await site.start();
    await site.server.set(S7244, COILS, 100, [1, 1]);
    await site.red.deploy(flows());
    await site.red.waitForStatus("lock", /^on/);
  });
  after(() => site.stop());

  it("trips and latches only its own copy", async () => {
    const from = site.red.log.length;
    const { id } = await call("POST", "runs", { flows: flows() });
    const { results, fault } = await progressOf(id, ({ done }) => done);
    assert.deepEqual([results.map(({ verdict }) => verdict), fault], [["passed"], undefined]);
    assert.deepEqual(await site.server.get(S7244, COILS, 108, 1), [1]);
    assert.equal(site.red.log.slice(from), "");
    const { rows } = await (await site.red.request("GET", "rs485-io/journal?kinds=interlock")).json();
    assert.deepEqual(rows.map(({ to }) => to).slice(0, 1), ["on"]);
    assert.ok(rows.every(({ to }) => to !== "latched"));
    assert.doesNotMatch(readFileSync(join(site.red.userDir, "rs485-io-state.json"), "utf8"), /"latched": ?true/);
  });

  it("opens no port and no file, gives way to the plant, runs alone, and ends when it is cancelled", async () => {
    const { id, pid } = await startSearch();
    const open = readdirSync(`/proc/${pid}/fd`).map((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`));
    assert.deepEqual(
      open.filter((path) => path.startsWith("/") && path !== "/dev/null"),
      [],
    );
    assert.ok(getPriority(pid) > getPriority(site.red.pid));
    assert.match((await call("POST", "runs", { flows: flows() })).error.text.en, /running already/);
    await site.server.set(S7244, COILS, 100, [0]);
    await site.red.waitForStatus("lock", /^off/);
    await call("DELETE", `runs/${id}`);
    assert.equal((await call("GET", `runs/${id}`)).fault.code, "cancelled");
    await until(() => !isRunning(pid));
  });

  it("refuses what is no job", async () => {
    for (const body of [{}, { flows: [1] }, { flows: [], only: "test" }, { flows: [], search: { seconds: 0 } }])
      assert.equal((await call("POST", "runs", body)).status, 400);
    assert.equal((await call("GET", "runs/gone")).status, 404);
  });

  it("ends with Node-RED", async () => {
    const { pid } = await startSearch();
    await site.red.kill();
    await until(() => !isRunning(pid));
  });
});
