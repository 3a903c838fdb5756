// A user meets this node only in Node-RED's list of config nodes. The panels of the module's own nodes edit it.
import { modelTitle } from "../../lib/base/model-title";
import { SETTINGS_KEYS, SETTINGS_TYPE } from "../../lib/flows/settings-nodes";
import { defineNode, nameRow, textOf, tip, type EditorNode, type Words } from "../editor";
import { edited } from "../editor/after-edit";
import { namesIn } from "../editor/devices/device-list";
import { keepSettingsAfter } from "../editor/devices/watch";

const WHERE = {
  en: "This holds the settings of one module. To change them, open one of the module's own nodes. If you delete or disable it, those nodes stop.",
  zh: "此节点保存一个模块的设置。如需更改，请打开该模块的任一节点。删除或禁用此节点后，这些节点将停止工作。",
};

function label(node: EditorNode): Words {
  const { en, zh } = modelTitle(textOf(node.model));
  const names = namesIn(node);
  return names ? { en: `${en}: ${names}`, zh: `${zh}：${names}` } : { en, zh };
}

defineNode({
  type: SETTINGS_TYPE,
  config: true,
  mayBeUnused: true,
  paletteLabel: { en: "module settings", zh: "模块设置" },
  defaults: Object.fromEntries(SETTINGS_KEYS.map((key) => [key, ""])),
  label,
  check: () => undefined,
  panel: (form) => [nameRow(form), tip(WHERE)],
});

edited.on(keepSettingsAfter);
