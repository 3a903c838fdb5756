// Runs every test of the flows as the editor has them, and lists the results.
import { joinTexts } from "../../../lib/base/text";
import { isTest } from "../../../lib/flows/tag-uses";
import type { Progress, TestResult } from "../../../lib/testing/result";
import { button, el, flowNodes, say, tip } from "../../editor";
import { CANCEL, footButton, showDialog } from "../../io-list/editor/dialog";
import { plainFlows } from "../../io-list/editor/red";
import { Note, setText } from "../../setup/editor/parts";
import { openTest } from "./open-test";
import { resultView } from "./results/result-view";
import { CANCELLED, progressText, tally } from "./results/summary";
import { TestRun } from "./test-run";

export const ALL_TESTS_TITLE = { en: "Run all I/O tests", zh: "运行全部 I/O 测试" };

const WORDS = {
  title: { en: "I/O tests", zh: "I/O 测试" },
  close: { en: "Close", zh: "关闭" },
  open: { en: "Open this test", zh: "打开该测试" },
  unnamed: { en: "Test without a name", zh: "未命名的测试" },
  noTest: {
    en: 'The flows have no test yet. Drag "test" from the palette\'s RS485 tools to the tab that it is to check, open it, and add its steps.',
    zh: "流程中尚无测试。请将节点面板“RS485 工具”中的“测试”拖到要检查的流程页上，打开它并添加步骤。",
  },
  noneEnabled: {
    en: "No test is enabled. Enable a test and its flow or, for one in a subflow, add an instance of that.",
    zh: "没有已启用的测试。请启用测试及其所在的流程；若测试位于子流程中，请添加该子流程的实例。",
  },
};

function sayHowToAdd(): void {
  const close = footButton("close", WORDS.close, () => dialog.close(), true);
  const dialog = showDialog(WORDS.title, [tip(WORDS.noTest)], [el("div", "rs485-verdict"), close]);
  dialog.classList.add("rs485-brief-dialog");
}

function entry(result: TestResult, open: () => void): HTMLElement {
  const { name, station } = result;
  const link = button([name || WORDS.unnamed], open);
  link.className = "rs485-test-link";
  link.title = say(WORDS.open);
  const place = [station.tab, station.name].filter((part) => part !== undefined).join(" · ");
  return resultView(result, el("span", "", link, el("small", "", place)));
}

export async function runAllTests(): Promise<void> {
  if (!flowNodes().some(isTest)) return sayHowToAdd();
  const note = new Note();
  const state = el("div", "rs485-verdict", progressText({ results: [], done: false }));
  state.role = "status";
  // What needs a look comes first.
  const troubled = el("div");
  const passed = el("div");
  let listed: readonly TestResult[] = [];
  const list = (progress: Progress): void => {
    for (const result of progress.results.slice(listed.length)) {
      const open = (): void => {
        dialog.close();
        openTest(result.id, listed);
      };
      (result.verdict === "passed" ? passed : troubled).append(entry(result, open));
    }
    listed = progress.results;
    setText(state, progressText(progress));
  };

  const run = new TestRun({ flows: plainFlows() }, list);
  const cancel = footButton("cancel-run", CANCEL, () => run.cancel());
  const close = footButton("close", WORDS.close, () => dialog.close(), true);
  const dialog = showDialog(WORDS.title, [note.element, troubled, passed], [state, cancel, close]);
  dialog.addEventListener("close", () => run.cancel());

  const outcome = await run.outcome;
  list(outcome);
  cancel.hidden = true;
  setText(state, joinTexts([...(outcome.cancelled ? [CANCELLED] : []), ...(outcome.total ? [tally(outcome)] : [])]));
  if (outcome.fault) note.show(outcome.fault.text, "error");
  else if (outcome.total === 0) note.show(WORDS.noneEnabled, "warning");
}
