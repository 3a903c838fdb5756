// Joins each declaration to the code that runs it, which the editor must not bundle.
import type { Shapes } from "../../store/state-format";
import { outputKey, type Config } from "../../tags/settings";
import type { BlockKind } from "../engine/kind";
import { DECLARATIONS } from "./declarations";
import * as starts from "./listed-starts";

export const BLOCK_KINDS = DECLARATIONS.map((declaration): BlockKind => {
  const output = outputKey(declaration.settings);
  return {
    ...declaration,
    outputName: output === undefined ? undefined : (settings) => String((settings as Config)[output]),
    start: starts[declaration.name],
  };
});

export const STORED_SHAPES: Shapes = new Map(BLOCK_KINDS.map(({ name, stored = {} }) => [name, stored]));
