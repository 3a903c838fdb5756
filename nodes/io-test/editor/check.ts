// What the editor marks in a test: the rules of a run, in the words of the panel, and what only the editor can see.
import { DAY_MS, isBlank, isRecord, isVariable, toNumber, type Problem } from "../../../lib/base/fields";
import { quote, type Text } from "../../../lib/base/text";
import { valueAt } from "../../../lib/flows/values";
import type { Config } from "../../../lib/tags/settings";
import { LONGEST_TEST_MS, MOST_RULES, MOST_STEPS, numbered } from "../../../lib/testing/settings";
import { readTestSettings, STEP_FIELDS } from "../../../lib/testing/settings";
import { conditionMarks, conditionMarksAt, rowsOf } from "../../editor/conditions";
import { inputValueMarks, tagAt } from "../../editor/input-value";
import { actionAt } from "./steps";
import { offerOf, offersFor, receiverAt, type Offer } from "./steps/offers";

const MOST_DAYS = LONGEST_TEST_MS / DAY_MS;

const BAD_TIME = {
  en: `Enter the time as a number and a unit, up to ${MOST_DAYS} days.`,
  zh: `请用数字和单位填写时长，最长 ${MOST_DAYS} 天。`,
};

const BAD_PRESS = {
  en: "Enter the press time as a number and a unit, from 1 ms to 1 h.",
  zh: "请用数字和单位填写按下时长，范围为 1 毫秒到 1 小时。",
};

const NO_MESSAGE = {
  en: "There is nothing to send. Choose a command, and enter what it needs.",
  zh: "没有可发送的内容。请选择命令，并填写其所需的内容。",
};

const BAD_AMOUNT = { en: "This command needs a number. Enter one.", zh: "该命令需要一个数字。请填写。" };

const noReceiver = (name: string): Text => ({
  en: `No node takes messages for ${quote(name)}. Pick a block, or a relay or a point that has a write node.`,
  zh: `没有节点接收发给 ${quote(name)} 的消息。请选择功能块，或带有写入节点的继电器或点。`,
});

/** The rules speak of milliseconds and of JSON, which the panel does not show. */
function panelWords(values: Config, { path }: Problem): Text | undefined {
  const [, key] = /^(?:steps|never)\.\d+\.(\w+)$/.exec(path) ?? [];
  if (key === "pressMs") return BAD_PRESS;
  if (key === "msg") return isBlank(valueAt(values, path)) ? NO_MESSAGE : undefined;
  return key === "ms" || key === "withinMs" || key === "forMs" ? BAD_TIME : undefined;
}

export function testProblems(values: Config): Problem[] {
  return readTestSettings(values).problems.map((problem) => {
    const text = panelWords(values, problem);
    return text ? numbered({ ...problem, text }) : problem;
  });
}

/** Whether a message that is none of the offers may be one of their commands, written in another way. */
const mayBeTaken = (offers: readonly Offer[], msg: Config): boolean =>
  offers.some((offer) =>
    Object.entries(offer.msg).some(
      ([key, value]) => key in msg && (!isRecord(value) || value.tag === valueAt(msg, `${key}.tag`)),
    ),
  );

function messageMarks(values: Config, row: string): Problem[] {
  const path = `${row}.msg`;
  const tag = tagAt(values, `${row}.tag`);
  const msg = STEP_FIELDS.msg.parse(valueAt(values, path));
  const receiver = receiverAt(values, row);
  if (tag && !receiver) return [{ path: `${row}.tag`, text: noReceiver(tag.name), warning: true }];
  if (!tag || !msg) return [];
  const offers = offersFor(receiver);
  const { amount } = offerOf(offers, valueAt(values, path)) ?? {};
  const given = amount && valueAt(msg, amount.path);
  // A test may mean to send what is refused, so these are warnings.
  if (amount && toNumber(given) === undefined && !isVariable(given))
    return [{ path: `${path}.${amount.path}`, text: BAD_AMOUNT, warning: true }];
  if (mayBeTaken(offers, msg)) return [];
  const text = {
    en: `${quote(tag.name)} has no such command with its present settings. Choose one from the list.`,
    zh: `按目前的设置，${quote(tag.name)} 没有这样的命令。请从列表中选择。`,
  };
  return [{ path, text, warning: true }];
}

function stepMarks(values: Config, row: string): Problem[] {
  switch (actionAt(values, row)) {
    case "set":
      return inputValueMarks(values, { tag: `${row}.tag`, value: `${row}.value` }, STEP_FIELDS.value);
    case "send":
      return messageMarks(values, row);
    case "expect":
      return conditionMarksAt(values, row);
    default:
      return [];
  }
}

export function testMarks(values: Config): Problem[] {
  const steps = rowsOf(values, "steps").slice(0, MOST_STEPS);
  const rules = rowsOf(values, "never").slice(0, MOST_RULES);
  return [
    ...steps.flatMap((_, index) => stepMarks(values, `steps.${index}`)),
    ...rules.flatMap((_, index) => conditionMarks(values, `never.${index}.conditions`)),
  ].map(numbered);
}
