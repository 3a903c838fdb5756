import { Fault } from "../../lib/base/fault";
import { settingsFault } from "../../lib/base/fields";
import { joinTexts, verbatim, type Language } from "../../lib/base/text";
import type { PlantEvent } from "../../lib/events/event";
import { pointsOf } from "../../lib/history/query";
import type { TagState } from "../../lib/plant/protocol";
import { nodeType, type Message } from "../runtime/adapter";
import { badValue, withState } from "../runtime/control-messages";
import { READY } from "../runtime/status";
import { parseHistory, parseQuery } from "./query";
import { readEventsSettings } from "./settings";

/** What an event or a row of the journal holds only for the plant's own use. */
const INTERNAL = ["stationIds", "seq", "raised"];

function payloadOf(event: PlantEvent, language: Language): object {
  const entries = Object.entries({ ...event, text: event.text[language] });
  return Object.fromEntries(entries.filter(([key]) => !INTERNAL.includes(key)));
}

function rowOf({ key, name, station, kind, type, unit = "", value }: TagState): object {
  return { id: key, name, station: station.name, kind, type, unit, value };
}

const notOneQuestion = (): Fault =>
  new Fault("bad-command", {
    en: 'A message must ask one thing. Send msg.query, such as {"limit": 20}, or msg.history, such as {"tags": ["level"]}, or msg.list = "tags".',
    zh: '每条消息须且只能提出一项请求。请发送 msg.query（例如 {"limit": 20}）、msg.history（例如 {"tags": ["level"]}）或 msg.list = "tags"。',
  });

export = nodeType("io-events", (adapter, config) => {
  const { settings, problems } = readEventsSettings(config);
  if (!settings) return adapter.refuseAll(settingsFault(problems));
  const { plant, node, language, status, stationId } = adapter;
  const { kinds, minPriority, unackedForMs, reach } = settings;
  const within = reach === "station" ? { stationId } : {};

  status.show(READY);
  adapter.join(
    "events",
    {
      id: node.id,
      filter: { kinds, minPriority, ...within },
      unackedForMs,
      ...(settings.history && { history: { stationId, reach } }),
    },
    {
      event(event): void {
        node.send({ topic: event.name, payload: payloadOf(event, language) });
        status.showSoon(() => ({
          fill: "blue",
          shape: "dot",
          text: joinTexts([verbatim(event.name), event.text], " · "),
        }));
      },
    },
  );

  async function historyOf(question: unknown): Promise<object> {
    const { tags, ...period } = parseHistory(question, adapter.clock.wall());
    const keys = await plant.query("history.keys", tags, { stationId, reach });
    const answer = await plant.query("history.read", { keys, ...period });
    return Object.fromEntries(tags.map((name, index) => [name, pointsOf(answer, index)]));
  }

  adapter.onInput(async (message): Promise<Message> => {
    const { query, list, history } = message;
    // A message that asks something else may have a `history` of the flow's own.
    if (history !== undefined && query === undefined && list === undefined)
      return withState(message, "history", { payload: await adapter.unlessClosed(historyOf(history)) });
    if ((query === undefined) === (list === undefined)) throw notOneQuestion();
    if (query !== undefined) {
      const rows = await adapter.unlessClosed(plant.query("journal.rows", { ...parseQuery(query), ...within }));
      return withState(message, "journal", { payload: rows.map((row) => payloadOf(row, language)) });
    }
    if (list !== "tags") throw badValue("list", list, { en: '"tags"', zh: ' "tags"' });
    const tags = await plant.query("tags.list", { stationId, reach });
    return withState(message, "tags", { payload: tags.map(rowOf) });
  });
});
