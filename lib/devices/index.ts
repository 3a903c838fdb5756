import { DEVICE } from "./description";
import { M1507 } from "./m1507";
import { M7116 } from "./m7116";
import type { Model } from "./model";
import { S7244 } from "./s7244";

export const MODELS: readonly Model[] = [S7244, M7116, M1507];

/** The models that have a node type: those, and another maker's device before it has any points. */
export const NODE_MODELS: readonly Model[] = [...MODELS, DEVICE];

export const modelOf = ({ type }: Readonly<Record<string, unknown>>): Model | undefined =>
  NODE_MODELS.find(({ nodeType }) => nodeType === type);
