// More of Node-RED's editor API than the form kit uses.
import { RED, type EditorNode, type Values } from "../../editor/red";

interface Imported {
  readonly nodes: readonly EditorNode[];
  readonly workspaces: readonly EditorNode[];
  readonly links: readonly unknown[];
  readonly groups: readonly unknown[];
  readonly junctions: readonly unknown[];
  /** By the id that each had in what was imported. */
  readonly nodeMap: Readonly<Record<string, EditorNode | undefined>>;
}

interface MenuItem {
  readonly id: string;
  readonly label: string;
  /** An action's id. */
  readonly onselect?: string;
  /** A submenu, and the side on which it opens. */
  readonly options?: readonly MenuItem[];
  readonly direction?: "left";
}

interface ForStations {
  readonly actions: { add(id: string, action: () => void, options: { label: string }): void };
  readonly menu: { addItem(menu: string, item: MenuItem): void };
  readonly workspaces: { show(id: string): void };
  readonly nodes: {
    groups(flow: string): EditorNode[];
    junctions(flow: string): EditorNode[];
    createExportableNodeSet(nodes: readonly EditorNode[]): EditorNode[];
    import(nodes: readonly Values[], options: { generateIds?: true; reimport?: true; markChanged: true }): Imported;
  };
}

export const EDITOR = RED as unknown as ForStations;
