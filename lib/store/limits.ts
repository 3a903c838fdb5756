// What a stored file must keep to, whatever it holds.

/** Far more than any plant needs. No more of a file is read. */
export const MOST_BYTES = 16 * 2 ** 20;

/** Far deeper than anything that is stored, and far from where `JSON.stringify` runs out of stack. */
export const MOST_LEVELS = 32;

export function isTooDeep(value: unknown, levelsLeft = MOST_LEVELS): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levelsLeft === 0 || Object.values(value).some((part) => isTooDeep(part, levelsLeft - 1));
}

/** The range of a `Date`. A time beyond it cannot be shown. */
const MOST_MS = 8.64e15;

export const isTime = (value: unknown): boolean => typeof value === "number" && Math.abs(value) <= MOST_MS;
