// Room on the disk that is taken in advance, so that the state can be saved when there is no other.
import type * as fs from "node:fs";
import { MOST_BYTES } from "./limits";
import { sealed } from "./seal";

export type ReserveDisk = Pick<
  typeof fs,
  "statSync" | "openSync" | "readSync" | "closeSync" | "writeFileSync" | "fsyncSync"
>;

/** A block that has no entry may gain one at any moment, and all of them together. */
const BYTES_PER_BLOCK = 512;
const STEP_BYTES = 16 * 1024;
const BLANK = " ";

/** How large each file of the reserve is to be. Flows with no blocks have nothing that is worth one. */
export function roomFor(text: string, blocks: number): number {
  if (blocks === 0) return 0;
  const bytes = 2 * Buffer.byteLength(text) + blocks * BYTES_PER_BLOCK;
  return Math.min(MOST_BYTES, Math.ceil(bytes / STEP_BYTES) * STEP_BYTES);
}

/**
 * Two files that are only written over in place, since room that is freed for a moment may be taken by another program.
 * Both get the same text, one after the other, so a power cut tears one at most. While they hold a text, it is the
 * newest.
 */
export class Reserve {
  readonly paths: readonly [first: string, second: string];

  constructor(
    private readonly disk: ReserveDisk,
    statePath: string,
  ) {
    this.paths = [`${statePath}.reserve-1`, `${statePath}.reserve-2`];
  }

  get bytes(): number {
    return Math.min(...this.paths.map((path) => this.sizeOf(path)));
  }

  /** The files that hold a text, whole or torn. */
  get used(): string[] {
    return this.paths.filter((path) => this.holdsText(path));
  }

  /** In steps, so that the two share what a nearly full disk has left. */
  grow(bytes: number): void {
    while (this.bytes < bytes) {
      const next = Math.min(bytes, this.bytes + STEP_BYTES);
      for (const path of this.paths) this.extend(path, next);
    }
  }

  /** When it returns, the text has been flushed. */
  hold(text: string): void {
    const [first, second] = this.paths;
    const whole = sealed(text);
    this.put(first, whole);
    try {
      this.put(second, whole);
    } catch {
      // The first has the text, and is read first.
    }
  }

  /** The second goes first, as it may be the older. */
  release(): void {
    for (const path of this.used.reverse()) this.put(path, BLANK);
  }

  private put(path: string, text: string): void {
    // If there is no room for all of it, the text before it stays whole.
    this.extend(path, Buffer.byteLength(text));
    this.disk.writeFileSync(path, text, { flag: "r+" });
    this.withFile(path, "r+", (descriptor) => this.disk.fsyncSync(descriptor));
  }

  private extend(path: string, bytes: number): void {
    const missing = bytes - this.sizeOf(path);
    if (missing > 0) this.disk.writeFileSync(path, BLANK.repeat(missing), { flag: "a" });
  }

  private sizeOf(path: string): number {
    const stats = this.disk.statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? stats.size : 0;
  }

  private holdsText(path: string): boolean {
    if (this.sizeOf(path) === 0) return false;
    const first = Buffer.alloc(1);
    this.withFile(path, "r", (descriptor) => this.disk.readSync(descriptor, first, 0, 1, 0));
    return first.toString() === "{";
  }

  private withFile(path: string, flags: string, use: (descriptor: number) => void): void {
    const descriptor = this.disk.openSync(path, flags);
    try {
      use(descriptor);
    } finally {
      this.disk.closeSync(descriptor);
    }
  }
}
