import type { BlockDeclaration } from "../engine/declaration";
import { ALARM } from "./alarm/declaration";
import { COUNTER } from "./counter/declaration";
import { DUTY } from "./duty/declaration";
import { INTERLOCK } from "./interlock/declaration";
import { LOGIC } from "./logic/declaration";
import { TAG } from "./tag/declaration";

/** Every kind of block. */
export const DECLARATIONS = [ALARM, COUNTER, DUTY, INTERLOCK, LOGIC, TAG] as const;

export type Declared = (typeof DECLARATIONS)[number];

const BY_TYPE = new Map<string, BlockDeclaration>(DECLARATIONS.map((kind) => [kind.nodeType, kind]));

/** Undefined for a node that is no block. */
export const blockDeclaration = (nodeType: string): BlockDeclaration | undefined => BY_TYPE.get(nodeType);
