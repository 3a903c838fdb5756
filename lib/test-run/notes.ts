// What the reader of a result should know, whatever its verdict.
import type { Text } from "../base/text";
import type { FlowNode } from "../flows";
import { senderOfEveryPoll } from "./quiet";
import { refusalText, type Run } from "./run";
import type { Test } from "./test";
import { labelOf } from "./test-flows";
import { errorLines } from "./verdict";

const MOST_NOTES = 10;

const ONLY_THE_START = {
  en: "It has no steps, so its rules were watched only as the plant started. Search it, or add steps.",
  zh: "该测试没有步骤，因此只在系统启动时监视了规则。请进行搜索，或添加步骤。",
};

const hasty = (step: number): Text => ({
  en: `Step ${step} was met before the plant had read what step ${step - 1} did. To show that nothing changes, give it a time to hold for.`,
  zh: `在系统读到第 ${step - 1} 步的动作之前，第 ${step} 步就已满足。若要证明状态不变，请为其设置持续时间。`,
});

function skipsNothing(sender: FlowNode): Text {
  const label = labelOf(sender);
  return {
    en: `No time can be skipped, since ${label} sends every poll along its wire. Long waits are slow.`,
    zh: `${label} 会沿连线发送每次轮询的结果，因此无法跳过任何时间。较长的等待会很慢。`,
  };
}

export function notesOn(test: Test, run: Run, isSearched: boolean): Text[] {
  const sender = senderOfEveryPoll(test.flows.nodes);
  return [
    ...(run.steps.length === 0 && !isSearched ? [ONLY_THE_START] : []),
    ...run.hasty.map(hasty),
    ...run.refusals.map(refusalText),
    ...(sender ? [skipsNothing(sender.config)] : []),
    ...test.flows.missingMessages(test.scope.station.id),
    ...errorLines(test, run.errors, { en: "logged an error:", zh: "记录了错误：" }),
    ...errorLines(test, run.failedMessages, { en: "failed a message:", zh: "未能处理一条消息：" }),
  ].slice(0, MOST_NOTES);
}
