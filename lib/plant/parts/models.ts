import { NODE_MODELS } from "../../devices";
import type { Model } from "../../devices/model";

/** A model holds code, so only its name crosses the interface. The caller has checked the name. */
export function modelNamed(name: string): Model {
  const model = NODE_MODELS.find((candidate) => candidate.name === name);
  if (!model) throw new Error(`there is no model ${name}`);
  return model;
}
