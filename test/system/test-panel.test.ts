// The panel of `io-test`, the list of all tests, and `rs485-sim` with no wires, in Chromium.
import assert from "node:assert/strict";
import { LONGEST_SEARCH_SECONDS } from "../../lib/testing/result";
import { Editor } from "../support/browser";
import { describeOnEachPlatform } from "../support/browser-suite";
import { NEVER_BOTH, SIX_HOURS_MS, START, STATION, testNode } from "../support/tested-station";
import { until } from "../support/until";

const MARKUP = '<img src=x onerror="console.error(1)">';

const RUNS_ON = [...START, { do: "wait", ms: SIX_HOURS_MS + 5000 }, { do: "expect", tag: "motor" }];

/** The pump cannot run below this level, so a search takes all its time. */
const SOUND_RULE = { conditions: [{ tag: "motor" }, { tag: "level", test: "below", limit: 0.5 }], forMs: 60_000 };

describeOnEachPlatform("a test's screens", { flows: STATION }, (suite) => {
  let editor: Editor;

  async function open(nodes: object[], options = {}) {
    editor = await Editor.open(suite.browser, suite.red.url, options);
    await editor.add(nodes);
  }
  afterEach(() => editor?.close());

  const click = (name: string) => editor.panel.getByRole("button", { name }).last().click();
  const tool = (row: string, name: string) => editor.panel.locator(`[data-row="${row}"] [data-tool="${name}"]`).click();
  const unit = (path: string) => editor.panel.locator(`[data-unit-of="${path}"]`);
  const result = (verdict: string) => editor.panel.locator(`.rs485-result[data-verdict="${verdict}"]`);
  const failedRows = () =>
    editor.panel.locator(".rs485-failed-row").evaluateAll((rows) => rows.map(({ dataset }) => dataset.row));
  const testsInFlows = async () => (await editor.flows()).filter(({ type }) => type === "io-test");
  const request = (method: string) =>
    editor.page.waitForResponse((reply) => reply.request().method() === method && reply.url().includes("tests/runs"));

  /** From now on, a run seems to stay at its first test. */
  function neverEnd() {
    const json = { total: 1, results: [], done: false };
    return editor.page.route("**/tests/runs/*", (route) =>
      route.request().method() === "GET" ? route.fulfill({ json }) : route.continue(),
    );
  }

  async function addStep(index: number, values: Record<string, string | number | boolean>) {
    await click("Add a step");
    await editor.enter(
      Object.fromEntries(Object.entries(values).map(([key, value]) => [`steps.${index}.${key}`, value])),
    );
  }

  describe("the table of steps", () => {
    it("stores what a technician enters in the form of a flow, with no milliseconds and no JSON", async () => {
      await open([testNode("new")]);
      await editor.expectMark("new", /checks nothing/);
      await editor.edit("new");
      await addStep(0, { tag: "level", value: 3 });
      await addStep(1, { tag: "guard" });
      await addStep(2, { do: "send", tag: "Pump" });
      await editor.control("steps.2.msg").selectOption({ label: "mode Auto" });
      await addStep(3, { do: "send", tag: "Pump" });
      await editor.control("steps.3.msg").selectOption({ label: "bypass guard for" });
      await editor.enter({ "steps.3.msg.bypass.ms": 2 });
      await addStep(4, { tag: "level", value: 2, do: "wait", ms: 6 });
      await unit("steps.4.ms").selectOption({ label: "h" });
      await addStep(5, { tag: "level", do: "expect", limit: 2, withinMs: 1.5 });
      await addStep(6, { do: "restart", crash: true });
      await click("Add a rule");
      await editor.enter({ "never.0.conditions.0.tag": "motor", "never.0.forMs": 3 });
      await click("Add a condition");
      await editor.enter({ "never.0.conditions.1.tag": "guard", "never.0.conditions.1.test": "false" });
      assert.deepEqual(await editor.problems(), []);
      await editor.done();

      const { steps, never, reach } = await editor.saved("new");
      assert.deepEqual(steps, [
        { do: "set", tag: "level", value: 3 },
        { do: "set", tag: "guard", value: true },
        { do: "send", tag: "Pump", msg: { mode: "auto" } },
        { do: "send", tag: "Pump", msg: { bypass: { tag: "guard", ms: 7_200_000 } } },
        { do: "wait", ms: SIX_HOURS_MS },
        { do: "expect", tag: "level", test: "above", limit: 2, withinMs: 1500 },
        { do: "restart", crash: true },
      ]);
      const conditions = [
        { tag: "motor", test: "true" },
        { tag: "guard", test: "false" },
      ];
      assert.deepEqual(never, [{ conditions, forMs: 3000 }]);
      assert.equal(reach, undefined);
      await editor.expectMark("new");
      await editor.edit("new");
      assert.equal(await editor.control("steps.4.ms").inputValue(), "6");
      assert.equal(await unit("steps.4.ms").inputValue(), "3600000");
    });

    it("offers the commands that a block takes with its settings, and keeps JSON", async () => {
      const sends = ["Pump", "valve", "High", "call", "Too long"].map((tag) => ({
        do: "send",
        tag,
        msg: { reset: true },
      }));
      await open([testNode("sends", { steps: sends, never: [NEVER_BOTH] })]);
      await editor.edit("sends");
      const offered = (index) =>
        editor.panel.locator(`[data-row="steps.${index}"] .rs485-command option`).allTextContents();
      assert.ok((await offered(0)).includes("mode Hand"));
      assert.deepEqual(await offered(1), ["on", "off", "reset", "a message as JSON"]);
      assert.ok((await offered(2)).includes("acknowledge"));
      const doubts = await editor.panel.locator(".rs485-doubt").allTextContents();
      assert.match(doubts.join("|"), /^Step 4: No node takes messages for "call".*\|Step 5: "Too long" has no such/);
      await editor.control("steps.1.msg").selectOption({ label: "a message as JSON" });
      await editor.enter({ "steps.1.msg": '{"payload": ' });
      assert.match((await editor.problems()).join(), /^Step 2: .*Message cannot be/);
      await editor.enter({ "steps.1.msg": '{"payload": "on", "topic": "x"}' });
      await editor.done();
      assert.deepEqual((await editor.saved("sends")).steps[1].msg, { payload: "on", topic: "x" });
    });

    it("moves, inserts and removes steps, and one Undo takes that back", async () => {
      await open([testNode("order", { steps: START })]);
      await editor.edit("order");
      await tool("steps.0", "down");
      // The focus goes with the step.
      await editor.page.keyboard.press("Enter");
      await tool("steps.3", "remove");
      await tool("steps.0", "insert");
      await editor.enter({ "steps.1.do": "lose", "steps.1.tag": "level" });
      await editor.done();
      const [level, guard, auto, , expect] = START;
      assert.deepEqual((await editor.saved("order")).steps, [guard, { do: "lose", tag: "level" }, auto, level, expect]);
      await editor.pressKeys("Control+z");
      assert.deepEqual((await editor.saved("order")).steps, START);
    });

    it("marks a bad step on the node and in its row", async () => {
      const steps = [
        START[0],
        { do: "wait", ms: -1 },
        { do: "set", tag: "call", value: 3 },
        { do: "expect", tag: "gone" },
      ];
      await open([testNode("bad", { steps, never: [{ conditions: [{ tag: "motor" }, { tag: "level" }] }] })]);
      await editor.expectMark("bad", /Step 4: There is no tag "gone"/);
      await editor.edit("bad");
      const said = (row) => editor.panel.locator(`[data-row="${row}"] .rs485-problem`).allTextContents();
      assert.deepEqual(await said("steps.0"), []);
      assert.match((await said("steps.1")).join(), /^Step 2: Enter the time as a number and a unit/);
      assert.match((await said("steps.2")).join(), /^Step 3: "call" cannot be 3/);
      assert.match((await said("never.0")).join(), /^Rule 1: The tag "level" is of the wrong kind/);
    });

    it("follows a rename in steps and rules, and a pasted copy is the same test", async () => {
      const never = [{ conditions: [{ tag: "valve" }, { tag: "Pump" }] }];
      await open([testNode("named", { steps: START, never })]);
      await editor.pressKeys("Control+c", "named");
      await editor.pressKeys("Control+v");
      await editor.page.mouse.click(500, 500);
      await editor.change("pump", { name: "Booster" });
      await until(async () => (await editor.saved("named")).steps[2].tag === "Booster");
      const tests = await testsInFlows();
      assert.equal(tests.length, 2);
      for (const test of tests) assert.equal(test.never[0].conditions[1].tag, "Booster");
      await editor.pressKeys("Control+z");
      for (const test of await testsInFlows()) assert.deepEqual([test.steps, test.never], [START, never]);
    });

    it("keeps a bypass on its condition when that is renamed", async () => {
      const bypass = { do: "send", tag: "Pump", msg: { bypass: { tag: "guard", ms: 1000 } } };
      await open([testNode("bypass", { steps: [...START, bypass] })]);
      await editor.change("panel", { "channels.DI2.name": "door" });
      await until(async () => (await editor.saved("bypass")).steps[1].tag === "door");
      assert.equal((await editor.saved("bypass")).steps[5].msg.bypass.tag, "door");
    });

    it("looks for a name in its own station only, and names another's with no warning", async () => {
      await open([]);
      await editor.invoke("core:add-flow");
      await editor.add([testNode("far", { steps: [{ do: "expect", tag: "motor" }] })]);
      await editor.expectMark("far", /no tag "motor" in this station.*"North\/motor"/);
      await editor.edit("far");
      await editor.enter({ "steps.0.tag": "North/motor" });
      assert.equal(await editor.panel.locator(".rs485-problem, .rs485-doubt").count(), 0);
    });
  });

  describe("Run", () => {
    it("tests the values that are not saved yet, and shows a failure after six hours", async () => {
      await open([testNode("hours", { steps: RUNS_ON })]);
      await editor.edit("hours");
      await editor.press("run");
      await result("failed").waitFor();
      assert.match(await result("failed").locator(".rs485-why").innerText(), /Too long/);
      assert.deepEqual(await failedRows(), ["steps.6"]);
      const lastBand = await result("failed").locator('[data-trace="motor"] rect').last();
      assert.equal(await lastBand.getAttribute("data-state"), "false");
      assert.ok((await lastBand.boundingBox()).width > 60, "the last seconds have room");

      await editor.enter({ "steps.6.test": "false" });
      assert.deepEqual(await failedRows(), []);
      assert.match(await editor.panel.getByRole("status").first().innerText(), /has changed since/);
      await editor.press("run");
      await result("passed").waitFor();
      await editor.cancel();
      assert.deepEqual((await editor.saved("hours")).steps, RUNS_ON);
    });

    it("says why a bad test has no verdict, in Chinese too", async () => {
      await open([testNode("bad", { steps: [...START, { do: "wait" }], d: true })], { locale: "zh-CN" });
      await editor.edit("bad");
      await editor.press("run");
      assert.match(await result("refused").innerText(), /已拒绝[^]*第 6 步/);
    });

    it("ends at Cancel, when the panel closes and at a reload, so that the next can begin", async () => {
      const slow = testNode("slow", { steps: START, never: [SOUND_RULE] });
      const search = async () => {
        await editor.edit("slow");
        await Promise.all([request("GET"), editor.press("search")]);
      };
      await open([slow]);
      // Such a search is over only if it has been ended.
      await editor.page.route("**/tests/runs", (route) => {
        const job = route.request().postDataJSON();
        return route.continue({ postData: { ...job, search: job.search && { seconds: LONGEST_SEARCH_SECONDS } } });
      });
      await search();
      await editor.press("cancel-run");
      await editor.says(/^Cancelled/);
      await editor.cancel();
      await search();
      await Promise.all([request("DELETE"), editor.cancel()]);
      await search();
      await editor.page.evaluate(() => RED.nodes.dirty(false));
      editor.page.on("dialog", (dialog) => dialog.accept());
      await editor.page.reload();
      await editor.page.waitForFunction(() => window.RED?.nodes.node("pump"));
      await editor.page.locator("#red-ui-loading-progress").waitFor({ state: "hidden" });
      await editor.add([slow]);
      await editor.edit("slow");
      await editor.press("run");
      await result("passed").waitFor();
    });
  });

  describe("Search", () => {
    it("finds steps that break a rule, which become a new test or this test's own", async () => {
      const never = [{ conditions: [{ tag: "valve" }] }];
      await open([testNode("apart", { never })]);
      await editor.edit("apart");
      await editor.press("search");
      await result("failed").waitFor();
      assert.deepEqual(await failedRows(), ["never.0"]);
      const count = await editor.panel.locator(".rs485-found li").count();
      await editor.press("save-found");
      const saved = (await testsInFlows()).find(({ id }) => id !== "apart");
      assert.deepEqual([saved.name, saved.steps.length, saved.never], ["apart (found)", count, never]);
      await editor.expectMark(saved.id);

      await editor.press("take-found");
      assert.equal(await editor.panel.locator('[data-row^="steps."]').count(), count);
      await editor.press("run");
      await result("failed")
        .filter({ hasNot: editor.page.locator(".rs485-found") })
        .waitFor();
      await editor.cancel();
      await editor.pressKeys("Control+z");
      assert.deepEqual(
        (await testsInFlows()).map(({ id }) => id),
        ["apart"],
      );
    });
  });

  describe("the main menu", () => {
    async function runAll() {
      await editor.page.click("#red-ui-header-button-sidemenu");
      await editor.page.click("#rs485-run-all-tests");
    }

    it("says how to add a test when there is none", async () => {
      await open([]);
      await runAll();
      assert.match(await editor.panel.innerText(), /no test yet\. Drag "test"/);
    });

    it("can be cancelled", async () => {
      await open([testNode("good", { steps: START })]);
      await neverEnd();
      await runAll();
      await editor.panel.getByText("Running test 1 of 1").waitFor();
      await Promise.all([request("DELETE"), editor.press("cancel-run")]);
      await editor.panel.getByText("Cancelled. 0 passed, 1 not run.").waitFor();
    });

    it("lists every test with the failed ones first, and a click opens one at its failure", async () => {
      await open([testNode("good", { steps: START }), testNode("hours", { name: MARKUP, steps: RUNS_ON })]);
      await runAll();
      await editor.panel.getByText("1 passed, 1 failed.").waitFor();
      assert.deepEqual(await editor.panel.locator(".rs485-test-link").allTextContents(), [MARKUP, "good"]);
      assert.equal(await editor.panel.locator(".rs485-chart").count(), 1);
      await editor.panel.locator(".rs485-test-link").first().click();
      await editor.page.locator(".rs485-test-panel .rs485-failed-row").waitFor();
      assert.deepEqual(await failedRows(), ["steps.6"]);
    });
  });

  describe("the hand-over sheet", () => {
    const listed = () =>
      editor.page.frameLocator(".rs485-dialog iframe").locator("tr", { hasText: "It starts" }).innerText();

    it("has the results of the tests", async () => {
      await open([testNode("It starts", { steps: START })]);
      await editor.invoke("rs485:show-cause-and-effect");
      assert.match(await listed(), /Passed/);
    });

    it("is made without them if they are skipped", async () => {
      await open([testNode("It starts", { steps: START })]);
      await neverEnd();
      await editor.invoke("rs485:show-cause-and-effect");
      await editor.panel.getByText("Running test 1 of 1").waitFor();
      await Promise.all([request("DELETE"), editor.press("skip-tests")]);
      assert.match(await listed(), /Not run/);
    });

    it("is made all the same if they cannot run, and says so", async () => {
      await open([testNode("It starts", { steps: START })]);
      await editor.page.route("**/tests/runs", (route) => route.abort());
      await editor.invoke("rs485:show-cause-and-effect");
      assert.match(await listed(), /Not run/);
      assert.match(await editor.panel.locator(".rs485-verdict").innerText(), /tests could not run.*does not answer/);
      assert.match(editor.errors.pop(), /tests\/runs/);
    });
  });

  describe("a simulated input with no wires", () => {
    it("takes conditions and a starting value, shows them on the canvas, and answers in a test", async () => {
      const steps = [...START, { do: "expect", tag: "runs" }];
      await open([{ id: "sim", type: "rs485-sim", reach: "station" }, testNode("answer", { steps })]);
      await editor.edit("sim");
      await click("Add a condition");
      await editor.enter({ "conditions.0.tag": "motor", delayMs: 100 });
      assert.match((await editor.problems()).join(), /Pick its tag/);
      await editor.enter({ tag: "level" });
      assert.match((await editor.problems()).join(), /Choose a ramp/);
      await editor.enter({ tag: "runs", initial: false });
      await editor.done();
      assert.equal((await editor.saved("sim")).initial, false);
      assert.equal((await editor.shown("sim")).label, "set runs when motor");
      await editor.edit("answer");
      await editor.press("run");
      await result("passed").waitFor();
    });
  });
});
