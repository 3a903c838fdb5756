// What a table would do, before the user accepts it.
import type { RowProblem } from "../../../lib/io-list/plan-types";
import type { Content, Words } from "../../editor";

export interface Preview {
  /** With any of these, nothing can be accepted. */
  readonly problems?: readonly RowProblem[];
  readonly lists: readonly Content[];
  /** One line, beside the buttons. */
  readonly verdict: Words;
  /** Left out when nothing would change. */
  readonly accept?: () => void;
}

export interface Counts {
  readonly added: number;
  readonly changed: number;
  readonly deleted: number;
  readonly cautions?: number;
}

export const ADDED = { en: "To add", zh: "将新增" };
export const CHANGED = { en: "To change", zh: "将更改" };

export function offerOf(lists: readonly Content[], counts: Counts, accept: (() => void) | false): Preview {
  if (!accept) return { lists, verdict: { en: "Nothing would change.", zh: "没有需要更改的内容。" } };
  const { added, changed, deleted, cautions } = counts;
  const verdict = {
    en: `${added} to add, ${changed} to change, ${deleted} to delete${cautions ? `, ${cautions} to check` : ""}.`,
    zh: `将新增 ${added} 项，更改 ${changed} 项，删除 ${deleted} 项${cautions ? `，另有 ${cautions} 项需检查` : ""}。`,
  };
  return { lists, verdict, accept };
}
