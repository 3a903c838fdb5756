import { deferred } from "../base/deferred";
import type { Notice } from "../base/notice";
import type { Command, News, PlantDocument } from "../plant/protocol";
import type { Connect } from "./link";

const IDLE_QUERY = 0;

/**
 * Sends a shutdown's offs where no plant's process is left to do it. A plant is made for that alone, and is shut down
 * in the turn in which it got its documents, so it reads nothing and starts nothing. It touches no file.
 * @param stops the offs that were commanded meanwhile
 * @returns a promise that resolves when the ports are free again
 */
export async function sendLastOffs(
  connect: Connect,
  documents: readonly PlantDocument[],
  stops: readonly Command[],
  say: (notice: Notice) => void,
): Promise<void> {
  const [first, ...later] = documents;
  if (!first) return;
  const done = deferred();
  const buses = documents.flatMap(({ nodes }) => nodes.flatMap(({ kind, node }) => (kind === "bus" ? node.id : [])));
  const hear = (news: News): void => {
    if (news.type === "answer" && news.id === IDLE_QUERY) done.resolve();
    // The blocks would complain of having no file.
    if (news.type === "notice" && (news.id === undefined || buses.includes(news.id))) say(news.notice);
  };
  const link = connect({ news: (batch) => batch.forEach(hear), said: say, ended: () => done.resolve() });
  link.send({ type: "open" });
  link.send({ type: "document", document: first });
  stops.forEach((stop, index) => link.send({ type: "command", id: index + 1, sentAt: 0, deadline: 0, ...stop }));
  for (const document of later) link.send({ type: "document", document });
  link.send({ type: "document", document: { ...first, cause: "shutdown", nodes: [] } });
  link.send({ type: "query", id: IDLE_QUERY, name: "buses.idle", args: [] });
  await done.promise;
}
