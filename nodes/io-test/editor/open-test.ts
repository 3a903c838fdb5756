// Opens a test's panel from the list of results, which hands it what it found.
import type { TestResult } from "../../../lib/testing/result";
import { RED } from "../../editor";
import { CANVAS } from "./red";

let handed: readonly TestResult[] = [];

export function openTest(id: string, results: readonly TestResult[]): void {
  const node = RED.nodes.node(id);
  if (!node) return;
  handed = results;
  CANVAS.view.reveal(id, false);
  CANVAS.editor.edit(node);
}

/** The results with which this test's panel was opened. They are given once. */
export function takeResults(id: string): TestResult[] {
  const own = handed.filter((result) => result.id === id);
  handed = [];
  return own;
}
