// For a file that is written over in place, where a power cut can leave a mixture of two texts.
import { createHash } from "node:crypto";

const SEAL = /^\{"sha256":"(\w+)"\}$/m;
const hashOf = (text: string): string => createHash("sha256").update(text).digest("hex");

/** `text`, and a line by which a reader knows that it is whole. */
export const sealed = (text: string): string => `${text}${JSON.stringify({ sha256: hashOf(text) })}\n`;

/** What comes before the first seal, or nothing if it is torn. The rest is left from a longer text. */
export function unsealed(file: string): string {
  const seal = SEAL.exec(file);
  const text = file.slice(0, seal?.index);
  return seal?.[1] === hashOf(text) ? text : "";
}
