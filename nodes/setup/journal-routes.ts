// The journal, for the sidebar.
import { readFields, wholeNumber, words } from "../../lib/base/fields";
import { EVENT_KINDS } from "../../lib/events/event";
import { kindsField } from "../../lib/events/filter";
import { DEFAULT_ROWS, RETENTION_FIELDS, type JournalQuery } from "../../lib/events/query";
import type { PlantClient } from "../../lib/link/client";
import { LONGEST_SEARCH, MOST_PAGE_ROWS, type JournalPage, type JournalStatus } from "./journal-replies";
import { checked, need } from "./requests";
import type { AddRoute, Input } from "./route";

const { MIN_SAFE_INTEGER, MAX_SAFE_INTEGER } = Number;

const QUERY_FIELDS = {
  from: wholeNumber({ en: "From", zh: "开始时间" }, MIN_SAFE_INTEGER, MAX_SAFE_INTEGER),
  to: wholeNumber({ en: "To", zh: "结束时间" }, MIN_SAFE_INTEGER, MAX_SAFE_INTEGER),
  kinds: kindsField(EVENT_KINDS),
  stationId: words({ en: "Station", zh: "站点" }, 1000),
  search: words({ en: "Search", zh: "搜索" }, LONGEST_SEARCH),
  before: wholeNumber({ en: "The last row seen", zh: "已读取的最后一行" }, 0, MAX_SAFE_INTEGER),
  limit: wholeNumber({ en: "Limit", zh: "行数上限" }, 1, MOST_PAGE_ROWS),
};

const needQuery = (query: Input): JournalQuery => checked((problems) => readFields(QUERY_FIELDS, query, problems));

export function addJournalRoutes(look: AddRoute, write: AddRoute, plant: () => PlantClient, now: () => number): void {
  let revision: number | undefined;

  look("get", "journal", async ({ query }): Promise<JournalPage> => {
    const { limit = DEFAULT_ROWS, ...filter } = needQuery(query);
    const rows = await plant().query("journal.rows", { ...filter, limit: limit + 1 });
    return { rows: rows.slice(0, limit), more: rows.length > limit };
  });

  look("get", "journal/frequent", async ({ query }) => ({
    alarms: await plant().query("journal.frequent", needQuery(query)),
  }));

  look("get", "journal/state", async (): Promise<JournalStatus> => {
    if (revision === undefined) plant().mirror.journalChanged.on(() => (revision = (revision ?? 0) + 1));
    // Counting from the time keeps it apart from that of an earlier run, which an open editor still holds.
    revision ??= now();
    return { ...(await plant().query("journal.state")), revision, now: now() };
  });

  write("post", "journal/retention", async ({ body, user }) => {
    const { days, megabytes } = RETENTION_FIELDS;
    await plant().command(
      "journal.keep",
      { days: need(days, body.days), megabytes: need(megabytes, body.megabytes) },
      user,
    );
    return {};
  });
}
