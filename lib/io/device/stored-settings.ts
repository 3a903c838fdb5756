// Where flows store a module's settings apart from its nodes: in the `rs485-settings` node that they name, or else in
// a record in the bus's `devices`, as release 0.2.0 wrote it.
import { Fault } from "../../base/fault";
import { isBlank, isRecord, settingsFault, toNumber, type Problem } from "../../base/fields";
import { modelTitle } from "../../base/model-title";
import { quote, type Text } from "../../base/text";
import type { Model } from "../../devices/model";
import type { Claim } from "./claims";
import { readModuleSettings } from "./settings";

export const SETTINGS_TYPE = "rs485-settings";

type Values = Readonly<Record<string, unknown>>;

/** The id of the settings node that a module's node names, if it names one. */
export const settingsIdOf = ({ moduleSettings }: Values): string | undefined =>
  isBlank(moduleSettings) ? undefined : String(moduleSettings);

export const SETTINGS_GONE: Text = {
  en:
    "The module's settings are missing: their config node was deleted, disabled or not imported. " +
    "Bring it back, or enter the settings again in this node's panel.",
  zh: "该模块的设置缺失：保存设置的配置节点已被删除、禁用或未导入。请恢复该配置节点，或在本节点的面板中重新输入设置。",
};

const TWO_SETS: Text = {
  en: "The nodes of this module have two different sets of settings. Open the node that has the right ones, and use them for all.",
  zh: "该模块的节点有两套不同的设置。请打开设置正确的节点，并让所有节点采用其设置。",
};

const ofOtherModel = (stored: unknown, { name }: Model): Text => ({
  en: `The module's settings are those of the model ${quote(stored)}, not ${name}. Enter them again in this node's panel.`,
  zh: `该模块的设置属于型号 ${quote(stored)}，而不是 ${modelTitle(name).zh}。请在本节点的面板中重新输入设置。`,
});

const malformed = (value: unknown): Text => ({
  en: `The bus's record of this module cannot be ${quote(value)}. Remove it in the bus's panel, and enter the module's settings again.`,
  zh: `总线中该模块的记录不能是 ${quote(value)}。请在总线的面板中将其删除，并重新输入模块的设置。`,
});

function claimOf(model: Model, values: Values): Claim {
  const problems: Problem[] = [];
  const module = readModuleSettings(model, values, problems);
  const fault = problems.length > 0 ? settingsFault(problems) : undefined;
  return { action: "read", channel: "", pollMs: 0, name: "", module, fault };
}

const unreadable = (model: Model, why: Text): Claim => ({
  ...claimOf(model, {}),
  fault: new Fault("bad-setting", why),
});

function claimOfNode(model: Model, node: Values | undefined): Claim {
  if (!node) return unreadable(model, SETTINGS_GONE);
  return node.model === model.name ? claimOf(model, node) : unreadable(model, ofOtherModel(node.model, model));
}

function claimOfRecord(model: Model, address: number, devices: unknown): Claim | undefined {
  const record = isRecord(devices) ? Object.entries(devices).find(([key]) => toNumber(key) === address)?.[1] : devices;
  if (isBlank(record)) return undefined;
  if (!isRecord(record) || typeof record.model !== "string") return unreadable(model, malformed(record));
  return record.model === model.name ? claimOf(model, record) : undefined;
}

/**
 * What the stored settings ask of the module at this address. Undefined if it has none.
 * @param named each settings node that the module's nodes name, or undefined for one that is not there
 * @param devices the bus's. It counts only if no settings node is named.
 */
export function storedClaim(
  model: Model,
  address: number,
  named: readonly (Values | undefined)[],
  devices: unknown,
): Claim | undefined {
  const claims = [...new Set(named)].map((node) => claimOfNode(model, node));
  const [first] = claims;
  if (!first) return claimOfRecord(model, address, devices);
  const faulty = claims.find(({ fault }) => fault);
  if (faulty) return faulty;
  // Each holds all of the settings. Merging two would bring back an Invert that one of them has taken away.
  const differ = new Set(claims.map(({ module }) => JSON.stringify(module))).size > 1;
  return differ ? { ...claimOf(model, {}), fault: new Fault("conflict", TWO_SETS) } : first;
}
