// Runs the flows' tests before the hand-over sheet is made, which lists their results.
import { joinTexts, type Text } from "../../../lib/base/text";
import type { FlowNode } from "../../../lib/flows";
import type { TestResult } from "../../../lib/testing/result";
import { el } from "../../editor";
import { progressText } from "../../io-test/editor/results/summary";
import { TestRun, type Outcome } from "../../io-test/editor/test-run";
import { setText } from "../../setup/editor/parts";
import { CANCEL, footButton, showDialog } from "./dialog";

export interface TestsForSheet {
  readonly results: readonly TestResult[];
  /** Why some are missing. */
  readonly remark?: Text;
}

const WORDS = {
  why: {
    en: "The sheet lists the tests with their results, so they run first.",
    zh: "因果表会列出各测试及其结果，因此先运行测试。",
  },
  skip: { en: "Skip the tests", zh: "跳过测试" },
  skipped: { en: "Tests that were skipped are listed as not run.", zh: "被跳过的测试列为未运行。" },
  couldNot: { en: "Some tests could not run.", zh: "有测试无法运行。" },
};

function remarkOn({ fault, cancelled }: Outcome): Text | undefined {
  if (fault) return joinTexts([WORDS.couldNot, fault.text]);
  return cancelled ? WORDS.skipped : undefined;
}

/** @returns undefined if the user wants no sheet after all */
export async function testForSheet(flows: readonly FlowNode[], title: Text): Promise<TestsForSheet | undefined> {
  const state = el("div", "rs485-verdict", progressText({ results: [], done: false }));
  state.role = "status";
  const run = new TestRun({ flows }, (progress) => setText(state, progressText(progress)));
  const cancel = footButton("cancel", CANCEL, () => dialog.close());
  const skip = footButton("skip-tests", WORDS.skip, () => run.cancel());
  const dialog = showDialog(title, [WORDS.why], [state, cancel, skip]);
  dialog.classList.add("rs485-brief-dialog");
  const closed = new Promise((resolve) => dialog.addEventListener("close", resolve));
  void closed.then(() => run.cancel());

  const outcome = await run.outcome;
  if (!dialog.open) return undefined;
  dialog.close();
  // Its close gives the editor its shortcuts back, which must not happen behind the sheet.
  await closed;
  return { results: outcome.results, remark: remarkOn(outcome) };
}
