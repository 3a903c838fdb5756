// The runtime's rules for a module node, applied to what the editor holds.
import { isVariable, readFields, type Problem } from "../../../lib/base/fields";
import { NODE_MODELS } from "../../../lib/devices";
import type { Model } from "../../../lib/devices/model";
import { valueAt } from "../../../lib/flows/values";
import {
  channelsOf,
  modelFor,
  NODE_FIELDS,
  readModuleSettings,
  readNodeSettings,
  type ModuleSettings,
} from "../../../lib/io/device/settings";
import { channelProblems, watchdogProblems } from "../../../lib/io/device/settings-rules";
import { isEnabled, type EditorNode, type Values } from "../red";
import { disagreement } from "./disagreement";
import { inForce, neighbours } from "./siblings";

/** The settings that can be read; a bad value is left out. */
export function settingsOf(model: Model, values: Readonly<Values>): ModuleSettings {
  return readModuleSettings(model, values, []);
}

/** The model with the channels that `values` give it, and their settings. */
export function moduleIn(kind: Model, values: Readonly<Values>): { model: Model; settings: ModuleSettings } {
  const settings = settingsOf(kind, values);
  return { model: modelFor(kind, settings), settings };
}

function problemsIn(model: Model, values: Readonly<Values>): Problem[] {
  const problems: Problem[] = [];
  readModuleSettings(model, values, problems);
  return problems;
}

function modelProblems(model: Model, values: Readonly<Values>, node: EditorNode): Problem[] {
  const others = NODE_MODELS.filter((other) => other !== model);
  const rival = isEnabled(node)
    ? neighbours(
        others.map(({ nodeType }) => nodeType),
        values,
        node,
      ).find(isEnabled)
    : undefined;
  const name = others.find(({ nodeType }) => nodeType === rival?.type)?.name;
  if (name === undefined) return [];
  return [
    {
      path: "address",
      text: {
        en: `Another node has ${/^[A-Z]\d/.test(name) ? "an" : "a"} ${name} at this address. Give each module its own.`,
        zh: `另一个节点在该地址上使用 ${name}。每个模块必须有自己的地址。`,
      },
    },
  ];
}

/**
 * Rules that span several values. A channel with a value that cannot be read, such as a variable, is not judged by
 * them.
 */
function spanningProblems(kind: Model, values: Readonly<Values>, shared: Readonly<Values>): Problem[] {
  const unread: Problem[] = [];
  const settings = readModuleSettings(kind, shared, unread);
  const model = modelFor(kind, settings);
  // A point that cannot be read is left out, and must not be reported as missing too.
  const pointsKnown = !unread.some(({ path }) => path.startsWith("points"));
  if (model.channels.length === 0) return pointsKnown ? channelProblems(model, settings) : [];
  const groupOf = ({ path }: Problem): string => path.slice(0, path.lastIndexOf("."));
  const problems = [...channelProblems(model, settings), ...watchdogProblems(model, settings)];
  const { action = "read", channel = "" } = readFields(NODE_FIELDS, values, []);
  const namesKnown =
    pointsKnown && !model.channels.some(({ id }) => isVariable(valueAt(shared, `channels.${id}.name`)));
  return [
    ...problems.filter((problem) => !unread.some((other) => groupOf(other) === groupOf(problem))),
    ...((namesKnown && channelsOf(model, settings, { action, channel }).problems) || []),
  ];
}

export function checkModule(model: Model, values: Readonly<Values>, node: EditorNode): Problem[] {
  // An open panel holds the whole module's settings, and saving it ends a disagreement.
  const saved = values === node;
  const conflict = saved && disagreement(model, node);
  const shared = saved ? inForce(model, values, node) : values;
  const all = [
    ...(readNodeSettings(model, values).problems ?? []),
    // The record of a device has no node of its own to show a bad point.
    ...(saved && model.describe ? problemsIn(model, shared) : []),
    ...modelProblems(model, values, node),
    ...spanningProblems(model, values, shared),
    ...(conflict ? [conflict] : []),
  ];
  return [...new Map(all.map((problem) => [`${problem.path} ${problem.text.en}`, problem])).values()];
}
