import type { FrequentAlarm, JournalQuery } from "../../../../lib/events/query";
import type { JournalPage } from "../../journal-replies";
import { call } from "../api";

function ask<T>(path: string, query: JournalQuery): Promise<T> {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  return call("GET", `${path}?${new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString()}`);
}

export const fetchPage = (query: JournalQuery): Promise<JournalPage> => ask("journal", query);

export const fetchFrequent = (query: JournalQuery): Promise<{ alarms: FrequentAlarm[] }> =>
  ask("journal/frequent", query);
