import type { Shapes } from "../../store/state-format";
import type { BlockKind } from "../engine/kind";
import { ALARM } from "./alarm";
import { COUNTER } from "./counter";
import { DUTY } from "./duty";
import { INTERLOCK } from "./interlock";
import { LOGIC } from "./logic";
import { TAG } from "./tag";

/** Every kind of block. Nothing else that the runtime loads lists them. */
export const BLOCK_KINDS: readonly BlockKind[] = [ALARM, COUNTER, DUTY, INTERLOCK, LOGIC, TAG];

export const STORED_SHAPES: Shapes = new Map(BLOCK_KINDS.map(({ name, stored = {} }) => [name, stored]));
