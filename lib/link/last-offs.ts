import { deferred } from "../base/deferred";
import { asFault } from "../base/fault";
import type { Notice } from "../base/notice";
import type { News, Request } from "../plant/protocol";
import type { Connect } from "./link";

const IDLE_QUERY = 1;

const SHUTDOWN: readonly Request[] = [
  {
    type: "document",
    document: { serial: 0, cause: "shutdown", nodes: [], stations: [], flows: { edited: false, types: new Map() } },
  },
  { type: "query", id: IDLE_QUERY, name: "buses.idle", args: [] },
];

const busesIn = (request: Request): string[] =>
  request.type === "document"
    ? request.document.nodes.flatMap(({ kind, node }) => (kind === "bus" ? node.id : []))
    : [];

/**
 * Sends a shutdown's offs where no plant's process is left to do it. A plant is made for that alone, and is shut down
 * in the turn in which it got its documents, so it reads nothing and starts nothing.
 * @returns a promise that resolves when the ports are free again
 */
export async function sendLastOffs(
  connect: Connect,
  requests: readonly Request[],
  say: (notice: Notice) => void,
): Promise<void> {
  const done = deferred();
  const buses = requests.flatMap(busesIn);
  const hear = (news: News): void => {
    if (news.type === "answer" && news.id === IDLE_QUERY) done.resolve();
    // The blocks would complain of having no file.
    if (news.type === "notice" && (news.id === undefined || buses.includes(news.id))) say(news.notice);
  };
  const link = connect({ news: (batch) => batch.forEach(hear), said: say, ended: () => done.resolve() });
  for (const request of [...requests, ...SHUTDOWN]) {
    try {
      link.send(request);
    } catch (error) {
      // Whatever ended the other plants may throw here too. This one knows no latch, so it must still be shut down.
      say({ level: "error", text: asFault(error).text });
    }
  }
  await done.promise;
}
