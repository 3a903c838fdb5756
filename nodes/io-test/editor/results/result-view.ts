// How one test went, for its own panel and for the list of all tests.
import type { Text } from "../../../../lib/base/text";
import type { Failure, SearchResult, TestResult } from "../../../../lib/testing/result";
import { el, icon, type Content } from "../../../editor";
import { timingChart } from "./chart";
import { roughly } from "./elapsed";

const VERDICTS: Readonly<Record<TestResult["verdict"], { readonly icon: string; readonly words: Text }>> = {
  passed: { icon: "check-circle", words: { en: "Passed", zh: "通过" } },
  failed: { icon: "times-circle", words: { en: "Failed", zh: "未通过" } },
  refused: { icon: "exclamation-triangle", words: { en: "Refused", zh: "已拒绝" } },
};

const lines = (className: string, texts: readonly Text[]): Content =>
  texts.length > 0 && el("ul", className, ...texts.map((text) => el("li", "", text)));

function failureView({ text, why, chart }: Failure): Content[] {
  return [el("p", "rs485-failure", text), lines("rs485-why", why), chart.traces.length > 0 && timingChart(chart)];
}

function searchView({ text, found }: SearchResult, offers: Content): Content[] {
  if (!found) return [el("p", "", text)];
  const steps = el("ol", "rs485-found", ...found.lines.map((line) => el("li", "", line)));
  return [el("p", "", text), steps, offers, ...failureView(found.failure)];
}

function simulatedTime({ verdict, simulatedMs }: TestResult): Content {
  const { en, zh } = roughly(simulatedMs);
  return verdict === "passed" && el("small", "", { en: `${en} simulated`, zh: `仿真时长 ${zh}` });
}

/**
 * @param title what stands beside the verdict
 * @param offers what can be done with the steps that a search has found
 */
export function resultView(result: TestResult, title: Content, offers?: Content): HTMLElement {
  const { verdict, failure, problems, notes, search } = result;
  const { icon: picture, words } = VERDICTS[verdict];
  const element = el(
    "section",
    "rs485-result",
    el("header", "", el("b", "", icon(picture), words), title, simulatedTime(result)),
    lines("rs485-refusals", problems),
    ...(failure ? failureView(failure) : []),
    ...(search ? searchView(search, offers) : []),
    lines("rs485-test-notes", notes),
  );
  element.dataset.verdict = verdict;
  return element;
}
