import type { Text } from "../../base/text";
import type { JournalRow } from "../../events/query";
import { badRow } from "./faults";
import { readRow } from "./format";

/** Reads the lines of the journal's files, and notes the first bad row that it meets in each. */
export class RowReader {
  private readonly named = new Set<string>();
  private readonly warnings: Text[] = [];

  /** @param index of the line in its file, where the header has 0 */
  read(path: string, line: string, index: number): JournalRow | undefined {
    const row = readRow(line);
    // A torn line is what a crash leaves, and nothing to mend.
    const bad = !row && index > 0 && line.trimEnd().endsWith("}");
    if (bad && !this.named.has(path)) {
      this.named.add(path);
      this.warnings.push(badRow(path, index + 1));
    }
    return row;
  }

  readAll(path: string, lines: readonly string[]): JournalRow[] {
    return lines.flatMap((line, index) => this.read(path, line, index) ?? []);
  }

  takeWarnings(): Text[] {
    return this.warnings.splice(0);
  }
}
