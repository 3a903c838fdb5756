// The results of tests, as lines for a terminal.
import { joinTexts, verbatim, type Text } from "../lib/base/text";
import { valueText } from "../lib/control/engine/value-report";
import type { FlowNode } from "../lib/flows";
import { elapsedText } from "../lib/base/time-text";
import type { Chart, Failure, TestResult } from "../lib/testing/result";

const MOST_CHANGES = 10;

const VERDICTS: Readonly<Record<TestResult["verdict"], Text>> = {
  passed: { en: "passed ", zh: "通过" },
  failed: { en: "FAILED ", zh: "失败" },
  refused: { en: "REFUSED", zh: "拒绝" },
};

const indented = (lines: readonly Text[]): Text[] => lines.map((line) => joinTexts([verbatim(" "), line]));

/** The end of the timing chart. Numbers change too often for it. */
function lastChanges({ traces }: Chart): Text[] {
  const changes = traces
    .filter(({ type }) => type === "boolean")
    .flatMap(({ name, points }) =>
      points.slice(points[0]?.[1] === null ? 2 : 1).map(([atMs, value]) => ({ name, atMs, value })),
    )
    .sort((a, b) => a.atMs - b.atMs)
    .slice(-MOST_CHANGES)
    .map(({ name, atMs, value }) => joinTexts([elapsedText(atMs), verbatim(name), valueText({ value })], " · "));
  return changes.length > 0 ? [{ en: "Last changes:", zh: "最近的变化：" }, ...indented(changes)] : [];
}

function failureLines({ text, why, chart }: Failure): Text[] {
  return [text, ...indented(why), ...lastChanges(chart)];
}

function searchLines({ id, name, search }: TestResult, flows: readonly FlowNode[]): Text[] {
  if (!search?.found) return search ? [search.text] : [];
  const { lines, steps, failure } = search.found;
  const { startAt, never } = flows.find((node) => node.id === id) ?? ({} as FlowNode);
  const test = { id: `${id}-found`, type: "io-test", name: `${name} (seed ${search.seed})`, startAt, steps, never };
  return [
    search.text,
    ...indented(lines.map((line, index) => joinTexts([verbatim(`${index + 1}.`), line]))),
    ...failureLines(failure),
    { en: "To keep it as a test, import this on the station's tab:", zh: "若要保存为测试，请在该站点的流程中导入：" },
    verbatim(JSON.stringify([{ ...test, x: 200, y: 40, wires: [] }])),
  ];
}

function resultLines(result: TestResult, flows: readonly FlowNode[]): Text[] {
  const { id, name, station, verdict, simulatedMs, failure, problems, notes } = result;
  const title = verbatim([station.name, name || id].filter(Boolean).join(": "));
  const time = verdict === "passed" ? [joinTexts([verbatim("("), elapsedText(simulatedMs), verbatim(")")], "")] : [];
  const details = [
    ...problems,
    ...(failure ? failureLines(failure) : []),
    ...searchLines(result, flows),
    ...notes.map((note) => joinTexts([{ en: "Note:", zh: "注意：" }, note])),
  ];
  return [joinTexts([VERDICTS[verdict], title, ...time]), ...indented(details)];
}

function summary(results: readonly TestResult[]): Text {
  const count = (wanted: TestResult["verdict"]): number => results.filter(({ verdict }) => verdict === wanted).length;
  const refused = count("refused");
  return {
    en: `${count("passed")} passed, ${count("failed")} failed${refused > 0 ? `, ${refused} refused` : ""}`,
    zh: `${count("passed")} 项通过，${count("failed")} 项失败${refused > 0 ? `，${refused} 项被拒绝` : ""}`,
  };
}

export const reportLines = (results: readonly TestResult[], flows: readonly FlowNode[]): Text[] => [
  ...results.flatMap((result) => resultLines(result, flows)),
  summary(results),
];
