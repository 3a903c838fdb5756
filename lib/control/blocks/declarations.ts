import type { BlockDeclaration } from "../engine/declaration";
import * as listed from "./listed-declarations";

/** Every kind of block. */
export const DECLARATIONS = Object.values(listed);

export type Declared = (typeof DECLARATIONS)[number];

const BY_TYPE = new Map<string, BlockDeclaration>(DECLARATIONS.map((kind) => [kind.nodeType, kind]));

/** Undefined for a node that is no block. */
export const blockDeclaration = (nodeType: string): BlockDeclaration | undefined => BY_TYPE.get(nodeType);
