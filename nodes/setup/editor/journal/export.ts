import { localTime } from "../../../../lib/base/local-time";
import { BYTE_ORDER_MARK } from "../../../../lib/base/csv";
import { languageOf } from "../../../../lib/base/text";
import type { JournalQuery } from "../../../../lib/events/query";
import { RED } from "../../../editor";
import { MOST_PAGE_ROWS } from "../../journal-replies";
import { download } from "../files";
import type { Note } from "../parts";
import { fetchPage } from "./requests";
import { csvHeading, csvRows } from "./words";

/** A spreadsheet holds few more. */
const MOST_EXPORTED = 1_000_000;

/** Saves all the rows that pass the filter, newest first. If a request fails, nothing is saved. */
export async function exportCsv(filter: JournalQuery, note: Note): Promise<void> {
  const language = languageOf(RED.i18n.lang());
  const pieces = [new Blob([BYTE_ORDER_MARK, csvHeading(language)])];
  let count = 0;
  let more = true;
  let before: number | undefined;
  while (more && count < MOST_EXPORTED) {
    const page = await fetchPage({ ...filter, before, limit: MOST_PAGE_ROWS });
    pieces.push(new Blob([csvRows(page.rows, language)]));
    count = count + page.rows.length;
    more = page.more;
    before = page.rows.at(-1)?.seq;
    note.show({ en: `Reading: ${count} rows so far.`, zh: `正在读取：已有 ${count} 行。` });
  }
  download(`journal-${localTime(Date.now()).slice(0, 10)}.csv`, new Blob(pieces, { type: "text/csv" }));
  const cut = {
    en: `Only the newest ${count} rows fit in one file. Choose an earlier time for the rest.`,
    zh: `一个文件只能容纳最新的 ${count} 行。其余部分请选择更早的时间导出。`,
  };
  note.show(more ? cut : { en: `Rows exported: ${count}.`, zh: `已导出 ${count} 行。` }, more ? "warning" : "good");
}
