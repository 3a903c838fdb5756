// The properties of an `io-panel` node. Its editor panel uses the same rules.
import { choice, flag, isBlank, readFields, readGroup, required, type Problem } from "../base/fields";
import { quote } from "../base/text";
import { tagField, type Read } from "../control/engine/fields";
import { readReach, type Scope } from "../tags/names";

export const MOST_LISTED_TAGS = 2000;

export const PANEL_FIELDS = {
  readOnly: flag({ en: "Read-only", zh: "只读" }),
  access: choice({ en: "Commands from", zh: "允许操作者" }, ["users", "anybody"]),
};

export const LISTED_TAG_FIELDS = {
  tag: required(tagField({ en: "Tag", zh: "标签" })),
  hide: flag({ en: "Hide", zh: "隐藏" }),
};

export interface ListedTag {
  readonly tag: string;
  readonly hide: boolean;
}

export interface PanelSettings {
  readonly reach: Scope["reach"];
  readonly readOnly: boolean;
  /** Who may give commands. Left out it is anybody, though nobody has chosen that. */
  readonly access: "users" | "anybody" | undefined;
  /** Each is hidden, or comes before the tags that are not listed. */
  readonly tags: readonly ListedTag[];
}

function readListedTags(given: unknown, problems: Problem[]): ListedTag[] {
  const rows = isBlank(given) ? [] : given;
  if (!Array.isArray(rows) || rows.length > MOST_LISTED_TAGS) {
    const text = {
      en: `The tags cannot be ${quote(rows)}. Give a list of up to ${MOST_LISTED_TAGS}.`,
      zh: `标签不能是 ${quote(rows)}。请给出不超过 ${MOST_LISTED_TAGS} 项的列表。`,
    };
    problems.push({ path: "tags", text });
    return [];
  }
  return rows.flatMap((source, index) => {
    const place = { path: `tags.${index}.`, name: `#${index + 1}` };
    const row = readGroup(source, Object.keys(LISTED_TAG_FIELDS), problems, place);
    const { tag, hide = false } = readFields(LISTED_TAG_FIELDS, row, problems, place);
    return tag === undefined ? [] : { tag, hide };
  });
}

export function readPanelSettings(config: Readonly<Record<string, unknown>>): Read<PanelSettings> {
  const problems: Problem[] = [];
  const reach = readReach(config, problems);
  const { readOnly = false, access } = readFields(PANEL_FIELDS, config, problems);
  return { settings: { reach, readOnly, access, tags: readListedTags(config.tags, problems) }, problems };
}
