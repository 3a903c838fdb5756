// The settings of an `io-panel` node.
import { choice, flag, required, type Problem } from "../base/fields";
import { tagField, type Read } from "../control/engine/fields";
import { readReach, type Scope } from "../tags/names";
import { readSettings, setting, type Config, type NodeDeclaration, type Rows, type SettingsOf } from "../tags/settings";
import { ANY_TAG } from "../tags/tag";

export const LISTED_TAG_FIELDS = {
  tag: required(tagField({ en: "Tag", zh: "标签" }, { role: "source", accepts: ANY_TAG })),
  hide: setting(flag({ en: "Hide", zh: "隐藏" }), { leftOut: false }),
};

type ListedTag = SettingsOf<typeof LISTED_TAG_FIELDS>;

const LISTED_TAGS: Rows<ListedTag> = {
  label: { en: "tags", zh: "标签" },
  row: LISTED_TAG_FIELDS,
  most: 2000,
  make: (row) => row as ListedTag,
};

export const PANEL_FIELDS = {
  readOnly: setting(flag({ en: "Read-only", zh: "只读" }), { leftOut: false }),
  /** Who may give commands. Left out it is anybody, though nobody has chosen that. */
  access: setting(choice({ en: "Commands from", zh: "允许操作者" }, ["users", "anybody"]), { newNode: "users" }),
  /** Each is hidden, or comes before the tags that are not listed. */
  tags: LISTED_TAGS,
};

export const PANEL: NodeDeclaration = { nodeType: "io-panel", settings: PANEL_FIELDS };

export interface PanelSettings extends SettingsOf<typeof PANEL_FIELDS> {
  readonly reach: Scope["reach"];
}

export function readPanelSettings(config: Config): Read<PanelSettings> {
  const problems: Problem[] = [];
  const reach = readReach(config, problems);
  return { settings: { reach, ...readSettings(PANEL_FIELDS, config, problems) }, problems };
}
