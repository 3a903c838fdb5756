// A test as its node stores it. The panel keeps what was entered for another action, and that is left out here.
import { isBlank, isRecord } from "../../../lib/base/fields";
import { applies, type Config, type Rows, type Setting, type Settings } from "../../../lib/tags/settings";
import { STEP_FIELDS, TEST_FIELDS } from "../../../lib/testing/settings";

/** A setting counts for as long as what decides that is a mistake or a variable. */
function counts(settings: Settings, key: string, row: Config): boolean {
  const entry = settings[key];
  return !entry || "row" in entry || applies(settings, entry, row) !== false;
}

function storedValue(entry: Setting | Rows | undefined, value: unknown): unknown {
  if (entry === STEP_FIELDS.msg) return STEP_FIELDS.msg.parse(value) ?? value;
  if (!entry || !("row" in entry) || !Array.isArray(value)) return value;
  return value.map((row: unknown) => (isRecord(row) ? storedRow(entry.row, row) : row));
}

/** A misspelt key stays, and goes on being marked. */
function storedRow(settings: Settings, row: Config): Config {
  const kept = Object.entries(row).filter(([key, value]) => !isBlank(value) && counts(settings, key, row));
  return Object.fromEntries(kept.map(([key, value]) => [key, storedValue(settings[key], value)]));
}

/** Its `startAt`, `steps` and `never`. */
export const storedTest = (values: Config): Config =>
  Object.fromEntries(Object.entries(TEST_FIELDS).map(([key, entry]) => [key, storedValue(entry, values[key])]));
