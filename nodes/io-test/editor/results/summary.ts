// How a run of several tests stands, in one line.
import { joinTexts, type Text } from "../../../../lib/base/text";
import type { Progress, TestResult } from "../../../../lib/testing/result";

export const CANCELLED = { en: "Cancelled.", zh: "已取消。" };

export function progressText({ total, results }: Progress): Text {
  if (!total) return { en: "Running the tests…", zh: "正在运行测试…" };
  const number = Math.min(results.length + 1, total);
  return { en: `Running test ${number} of ${total}…`, zh: `正在运行第 ${number} 个测试，共 ${total} 个…` };
}

export function tally({ total, results }: Progress): Text {
  const count = (wanted: TestResult["verdict"]): number => results.filter(({ verdict }) => verdict === wanted).length;
  const passed = count("passed");
  const failed = count("failed");
  const refused = count("refused");
  const left = (total ?? 0) - results.length;
  const parts = [
    { en: `${passed} passed`, zh: `${passed} 个通过` },
    failed > 0 && { en: `${failed} failed`, zh: `${failed} 个未通过` },
    refused > 0 && { en: `${refused} without a verdict`, zh: `${refused} 个无结论` },
    left > 0 && { en: `${left} not run`, zh: `${left} 个未运行` },
  ].filter((part) => part !== false);
  return { en: `${joinTexts(parts, ", ").en}.`, zh: `${joinTexts(parts, "，").zh}。` };
}
