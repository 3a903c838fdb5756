/** In place of an entry that was lost with a damaged file. Its block then starts in its safest state. */
export const LOST = Symbol("lost");

/** The stored state, as a block uses it. */
export interface BlockStore {
  /** What a block starts from. */
  take<T>(kind: string, id: string): T | typeof LOST | undefined;
  /**
   * @param fields undefined when the block has nothing to remember
   * @param urgentKeys the fields whose change is written at the end of this pass. Other changes may be put off.
   * @param withinMs the longest that they may be put off, however large the file is
   */
  set<T extends object>(
    kind: string,
    id: string,
    fields: T | undefined,
    urgentKeys: readonly (keyof T)[],
    withinMs?: number,
  ): void;
  /** Has this pass end with a save, whatever the budget says. It writes the present time, if nothing else is new. */
  saveSoon(): void;
  /** Resolves when all that has been set so far is on the disk. Rejects with a `Fault` if the next try fails. */
  saved(): Promise<void>;
}

/** The stored state, as the judge of the computer's clock uses it. */
export interface ClockStore {
  /** The time of the last save, if the file has one. */
  readonly savedAt: number | undefined;
  /** From now on, each save has the present time. Until then it keeps that of the last. */
  believeClock(): void;
}
