import type { BlocksApi } from "../blocks-api";
import type { Plant } from "../plant";

/** `Blocks` speaks plain data itself. This hands out its interface without the object behind it. */
export function blocksPart({ blocks }: Plant): BlocksApi {
  return {
    open: (storage) => blocks.open(storage),
    add: (node) => blocks.add(node),
    command: (id, command, source) => blocks.command(id, command, source),
    isEcho: (id, stamp) => blocks.isEcho(id, stamp),
    list: (kind) => blocks.list(kind),
    ids: (kind) => blocks.ids(kind),
    reports: (kind, ids) => blocks.reports(kind, ids),
    values: () => blocks.values(),
    clockDoubt: () => blocks.clockDoubt(),
    acceptClock: (by) => blocks.acceptClock(by),
    find: (kind, idOrName) => blocks.find(kind, idOrName),
  };
}
