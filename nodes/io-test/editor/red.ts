// More of Node-RED's editor API than the form kit uses.
import { RED, type EditorNode } from "../../editor/red";

interface ForTests {
  readonly editor: { edit(node: EditorNode): void };
  readonly view: { reveal(id: string, flash?: boolean): void };
}

export const CANVAS = RED as unknown as ForTests;
