import type { Trouble } from "../../base/fault";
import type { Text } from "../../base/text";
import type { BlockTypes } from "../../control/engine/block";
import type { ReturnedStamp } from "../../tags/output";
import type { BlockNode, BlockUpdate, CommandSource } from "../blocks";
import type { Plant } from "../plant";
import type { Sent, Start } from "./part";
import { WAITING_UPDATES } from "./waiting-states";

interface BlockNews {
  /** After each deploy, and whenever its block has been stepped. */
  readonly updated: BlockUpdate<BlockTypes>;
  /** In place of `updated`, for a node that gets no block. */
  readonly refused: Trouble;
}

export interface BlocksPart {
  readonly nodes: { readonly block: Start<BlockNode, BlockNews> };
  readonly commands: {
    /** Resolves when the command has taken effect. */
    "block.command"(sent: Sent, id: string, command: unknown, source: CommandSource): Promise<"done" | "echo">;
    /** Ends the doubt of `clock.doubt`. */
    "clock.accept"(sent: Sent, by: string): void;
  };
  readonly queries: {
    /** For a message that is no command: whether it is only state that has come back to this block unchanged. */
    "block.isEcho"(id: string, stamp: ReturnedStamp): boolean;
    /** The ids of the blocks of one kind that have this id or, failing that, this name. */
    "block.find"(kind: string, idOrName: string): string[];
    /** Why the computer's clock is not believed, while that is so. */
    "clock.doubt"(): Text | undefined;
  };
}

export function blocksPart({ blocks }: Plant): BlocksPart {
  return {
    nodes: {
      block: (node, tell) =>
        blocks.add(node, {
          updated: (update) =>
            update.messages.length > 0 ? tell.once("updated", update) : tell.state("updated", update, WAITING_UPDATES),
          refused: (why) => tell.state("refused", why),
          say: tell.say,
        }),
    },
    commands: {
      async "block.command"(sent, id, command, source): Promise<"done" | "echo"> {
        if (source.stamp && blocks.isEcho(id, source.stamp)) return "echo";
        await blocks.command(id, command, source, sent);
        return "done";
      },
      "clock.accept": (_, by) => blocks.acceptClock(by),
    },
    queries: {
      "block.isEcho": (id, stamp) => blocks.isEcho(id, stamp),
      "block.find": (kind, idOrName) => blocks.find(kind, idOrName),
      "clock.doubt": () => blocks.clockDoubt(),
    },
  };
}
