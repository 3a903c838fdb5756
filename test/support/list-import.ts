// An I/O list as text, imported into plain flows.
import assert from "node:assert/strict";
import { applyPlan } from "../../lib/io-list/apply";
import { planImport } from "../../lib/io-list/plan";
import { readList } from "../../lib/io-list/read";
import { readTable } from "../../lib/table";

/** The settings node of the first module at this address. */
export function settingsAt(flows, address: number, bus?: string) {
  const node = flows.find((one) => one.moduleSettings && one.address === address && (!bus || one.bus === bus));
  return flows.find(({ id }) => id === node?.moduleSettings);
}

/** The flows after a panel has changed the settings of the module at this address. */
export function withSettings(flows, address: number, values: object, bus?: string) {
  const settingsNode = settingsAt(flows, address, bus);
  assert.ok(settingsNode, `no settings node at ${address}`);
  return flows.map((node) => (node === settingsNode ? { ...node, ...values } : node));
}

export function importList(text: string, before = [], options = {}) {
  const { points, problems } = readList(readTable(Buffer.from(text)));
  assert.deepEqual(problems, []);
  const given = structuredClone(before);
  const plan = planImport(points, given, { language: "en", ...options });
  assert.deepEqual(given, before, "planning changes nothing");
  const flows = applyPlan(before, plan);
  return {
    plan,
    flows,
    ofType: (type: string) => flows.filter((node) => node.type === type),
    named: (name: string) => flows.find((node) => node.name === name && node.type !== "group"),
    said: (kind: string) => plan.changes.filter((change) => change.kind === kind).map(({ text }) => text.en),
    questions: new Set(plan.changes.flatMap(({ question }) => question ?? [])),
    refused: plan.problems.map(({ row, text }) => `${row}: ${text.en}`).join("\n"),
    missing: plan.missing.map(({ en }) => en),
  };
}

export const NO_CHANGE = { add: [], edit: [], remove: [], changes: [], missing: [], problems: [] };
