// A user meets this node only in Node-RED's list of config nodes. The panels of the module's own nodes edit it.
import { modelTitle } from "../../lib/base/model-title";
import { joinTexts, verbatim } from "../../lib/base/text";
import { SETTINGS_KEYS, SETTINGS_TYPE } from "../../lib/flows/settings-nodes";
import { moduleTitle } from "../../lib/flows/tags";
import { defineNode, nameRow, textOf, tip, type EditorNode, type Words } from "../editor";
import { edited } from "../editor/after-edit";
import { namesIn } from "../editor/devices/device-list";
import { keepSettingsAfter } from "../editor/devices/watch";
import { usersOf } from "../editor/edits";

const UNUSED = { en: "unused", zh: "未使用的" };
const WHERE = {
  en: "This holds the settings of one module. To change them, open one of the module's own nodes. If you delete or disable it, those nodes stop.",
  zh: "此节点保存一个模块的设置。如需更改，请打开该模块的任一节点。删除或禁用此节点后，这些节点将停止工作。",
};

/** Such as "S7244 #2: door, pump", so that one in use can be told from a copy that is left over. */
function label(node: EditorNode): Words {
  const [user] = usersOf(node);
  const model = textOf(node.model);
  const title = user ? moduleTitle(model, user.address) : joinTexts([UNUSED, modelTitle(model)]);
  const names = namesIn(node);
  return names ? joinTexts([title, verbatim(names)], ": ") : title;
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
