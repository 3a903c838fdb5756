import type { Text } from "./text";

/** A line for the log. */
export interface Notice {
  readonly level: "info" | "warn" | "error";
  readonly text: Text;
}
