// Puts each problem at the control of its point, in the words of the device's notation.
import { isBlank, type Problem } from "../../../lib/base/fields";
import { quote } from "../../../lib/base/text";
import { valueAt } from "../../../lib/flows/values";
import { POINT_FIELDS } from "../../../lib/io/device/description-settings";
import type { Values } from "../../editor/red";
import { rowsIn } from "./description";
import { EXPECTS } from "../../../lib/io/device/notation";
import { isRefused, notationOf, shownRegister } from "./notation";

function inNotation(problem: Problem, values: Readonly<Values>): Problem {
  const [, index] = /^points\.(\d+)\.register$/.exec(problem.path) ?? [];
  const stored = valueAt(values, problem.path);
  if (index === undefined || !(isBlank(stored) || isRefused(stored))) return problem;
  const row = rowsIn(values)[Number(index)];
  const notation = notationOf(values);
  const name = POINT_FIELDS.name.parse(valueAt(row, "name"));
  const point = `#${Number(index) + 1}${name ? ` ${quote(name)}` : ""}`;
  const shown = quote(shownRegister(row, notation));
  const { en, zh } = EXPECTS[notation];
  const text = isBlank(stored)
    ? { en: `${point} Register is missing. Enter ${en}.`, zh: `缺少 ${point} 寄存器。请输入 ${zh}。` }
    : {
        en: `${point} Register ${shown} was not accepted. Enter ${en}.`,
        zh: `${point} 寄存器 ${shown} 未被接受。请输入 ${zh}。`,
      };
  return { ...problem, text };
}

/** The rules for channels know a point only by its name. */
function atRow(problem: Problem, values: Readonly<Values>): Problem {
  const [, id, key] = /^channels\.(.+)\.(\w+)$/.exec(problem.path) ?? [];
  if (id === undefined || !isBlank(valueAt(values, problem.path))) return problem;
  const index = rowsIn(values).findIndex((row) => POINT_FIELDS.name.parse(valueAt(row, "name")) === id);
  return index < 0 ? problem : { ...problem, path: `points.${index}.${key}` };
}

export const atPoints = (problems: readonly Problem[], values: Readonly<Values>): Problem[] =>
  problems.map((problem) => inNotation(atRow(problem, values), values));
