// The mark on a name whose tag has come to mean something else. A marked name finds no tag, which breaks its block.
import { quote, type Language, type Text } from "../base/text";

const MARK: Text = { en: " (changed)", zh: "（已变更）" };

export const markedName = (name: string, language: Language): string => name + MARK[language];

/** Why a marked name finds no tag; undefined for any other name. */
export function whyMarked(name: string): Text | undefined {
  if (!Object.values(MARK).some((mark) => name.endsWith(mark))) return undefined;
  const shown = quote(name);
  return {
    en: `An edit or an import changed the meaning of ${shown}. Check this setting against the wiring, and pick its tag again.`,
    zh: `某次编辑或导入改变了 ${shown} 的含义。请对照接线核对此设置，然后重新选择标签。`,
  };
}
