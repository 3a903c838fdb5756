// The mark on a name whose tag has come to mean something else. A marked name finds no tag, which breaks its block.
import { quote, type Language, type Text } from "../base/text";

export interface Mark {
  /** The name as it was. */
  readonly name: string;
  /** In an interlock's output: what its relay is called now, where `name` no longer finds it. */
  readonly relay?: string;
}

const MARKED = [/^(.+?) \(changed(?:, was (.+))?\)$/, /^(.+?)（已变更(?:，原为 (.+))?）$/];

export function markedName({ name, relay }: Mark, language: Language): string {
  const plain: Text = { en: `${name} (changed)`, zh: `${name}（已变更）` };
  const withRelay: Text = { en: `${name} (changed, was ${relay})`, zh: `${name}（已变更，原为 ${relay}）` };
  return (relay === undefined ? plain : withRelay)[language];
}

/** Undefined for a name that is not marked. */
export function readMark(marked: string): Mark | undefined {
  const [, name, relay] = MARKED.map((form) => form.exec(marked)).find(Boolean) ?? [];
  return name === undefined ? undefined : { name, relay };
}

/** Why a marked name finds no tag; undefined for any other name. */
export function whyMarked(name: string): Text | undefined {
  if (!readMark(name)) return undefined;
  const shown = quote(name);
  return {
    en: `An edit or an import changed the meaning of ${shown}. Check this setting against the wiring, and pick its tag again.`,
    zh: `某次编辑或导入改变了 ${shown} 的含义。请对照接线核对此设置，然后重新选择标签。`,
  };
}
