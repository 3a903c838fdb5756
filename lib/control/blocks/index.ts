// Joins each declaration to the code that runs it, which the editor must not bundle.
import type { Shapes } from "../../store/state-format";
import { outputKey, type Config } from "../../tags/settings";
import type { BlockKind } from "../engine/kind";
import { startAlarm } from "./alarm";
import { startCounter } from "./counter";
import { DECLARATIONS, type Declared } from "./declarations";
import { startDuty } from "./duty";
import { startInterlock } from "./interlock";
import { startLogic } from "./logic";
import { startTag } from "./tag";

const STARTS: Readonly<Record<Declared["name"], BlockKind["start"]>> = {
  alarm: startAlarm,
  counter: startCounter,
  duty: startDuty,
  interlock: startInterlock,
  logic: startLogic,
  tag: startTag,
};

export const BLOCK_KINDS = DECLARATIONS.map((declaration): BlockKind => {
  const output = outputKey(declaration.settings);
  return {
    ...declaration,
    outputName: output === undefined ? undefined : (settings) => String((settings as Config)[output]),
    start: STARTS[declaration.name],
  };
});

export const STORED_SHAPES: Shapes = new Map(BLOCK_KINDS.map(({ name, stored = {} }) => [name, stored]));
