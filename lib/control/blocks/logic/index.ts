import { Fault } from "../../../base/fault";
import type { BlockHost } from "../../engine/block";
import { tagsOf } from "../../engine/inputs";
import type { BlockFamily } from "../../engine/kind";
import { inLoops } from "../../engine/loops";
import { LOGIC } from "./declaration";
import { Logic, type LogicTypes } from "./logic";

function markLoops(blocks: readonly Logic[]): [] {
  const looped = inLoops(blocks, ({ inputs }) => tagsOf(inputs).filter((tag) => tag instanceof Logic));
  for (const block of blocks) block.loop = looped.has(block) ? new Fault("bad-tag", LOGIC.loopFault) : undefined;
  return [];
}

export function startLogic(host: BlockHost): BlockFamily<LogicTypes, Logic> {
  return { create: (id, settings) => new Logic(id, host, settings), connect: markLoops };
}
