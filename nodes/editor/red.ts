// The part of Node-RED's editor API that we use. The published types lack most of it.
import type { FlowNode, Values } from "../../lib/flows/node";

export type { Values };

/** A node as the editor holds it: its properties, beside the editor's own. */
export interface EditorNode extends FlowNode {
  changed?: boolean;
  /** Asks for a redraw. */
  dirty?: boolean;
  valid?: boolean;
  /** Why it is not. */
  validationErrors?: readonly string[];
  status?: { text?: string };
}

export interface HistoryEvent extends Values {
  readonly t: string;
}

export interface RedTabs {
  addTab(tab: { id: string; label: string }): void;
  resize(): void;
}

/** A small sign on a node's upper edge. */
export interface RedBadge {
  readonly type: "badge";
  readonly class: string;
  element(): SVGElement;
  show(node: EditorNode): boolean;
  tooltip(node: EditorNode): string | undefined;
}

export interface RedMenu {
  show(options: { target: JQuery }): void;
  hide(): void;
}

export interface NodeDefinition {
  readonly defaults: Readonly<Record<string, { readonly value: unknown }>>;
  readonly category: string;
  readonly paletteLabel?: unknown;
  /** The file that registered it, and that file's package. */
  readonly set: { readonly id: string; readonly module: string };
  /** It is a subflow that is packaged as a module. */
  readonly subflowModule?: boolean;
}

export interface Red {
  /** Looks up a text in Node-RED's catalogues. */
  _(key: string, options: { defaultValue: string }): string;
  readonly nodes: {
    group(id: string): EditorNode | undefined;
    subflow(id: string): EditorNode | undefined;
    registerType(type: string, definition: Values): void;
    node(id: string): EditorNode | undefined;
    workspace(id: string): { readonly disabled?: boolean; readonly locked?: boolean } | undefined;
    eachNode(visit: (node: EditorNode) => void): void;
    eachConfig(visit: (node: EditorNode) => void): void;
    eachWorkspace(visit: (tab: EditorNode) => void): void;
    eachSubflow(visit: (subflow: EditorNode) => void): void;
    eachGroup(visit: (group: EditorNode) => void): void;
    /** @param side 1 for the wires into the node */
    getNodeLinks(id: string, side: 0 | 1): readonly unknown[];
    dirty(dirty?: boolean): boolean;
    id(): string;
    /** The flows as they were loaded or last deployed. */
    originalFlow(): readonly Values[] | undefined;
    getType(type: string): NodeDefinition | undefined;
    import(
      nodes: readonly Values[],
      options?: { reimport: true; markChanged: true },
    ): { readonly nodes: readonly EditorNode[] } | undefined;
    remove(id: string): { readonly links: readonly unknown[] };
  };
  readonly editor: { validateNode(node: EditorNode): boolean };
  readonly events: {
    on(name: string, listener: (subject: unknown) => void): void;
    off(name: string, listener: (subject: unknown) => void): void;
    emit(name: string, subject: unknown): void;
  };
  readonly comms: {
    subscribe<T>(topic: string, listener: (topic: string, value: T) => void): void;
    unsubscribe<T>(topic: string, listener: (topic: string, value: T) => void): void;
  };
  readonly history: {
    push(event: HistoryEvent): void;
    list(): readonly HistoryEvent[];
    /** Undoes the last step. */
    pop(): void;
    peek(): HistoryEvent | undefined;
    replace(event: HistoryEvent): void;
  };
  readonly i18n: { lang(): string };
  readonly popover: {
    menu(options: {
      options: { label: JQuery; onselect(): void }[];
      width: number;
      maxHeight: number;
      onclose(): void;
    }): RedMenu;
  };
  readonly tabs: {
    create(options: { element: JQuery; scrollable?: boolean; onchange(tab: { id: string }): void }): RedTabs;
  };
  readonly view: {
    readonly annotations: { register(id: string, badge: RedBadge): void };
    redraw(updateActive?: boolean): void;
    redrawStatus(node: EditorNode): void;
  };
}

export const RED = (window as unknown as { RED: Red }).RED;

/** The nodes on every flow and in every subflow. */
export function flowNodes(): EditorNode[] {
  const nodes: EditorNode[] = [];
  RED.nodes.eachNode((node) => void nodes.push(node));
  return nodes;
}

export function configNodes(): EditorNode[] {
  const nodes: EditorNode[] = [];
  RED.nodes.eachConfig((node) => void nodes.push(node));
  return nodes;
}

export function isLocked(node: EditorNode): boolean {
  return Boolean(RED.nodes.workspace(node.z ?? "")?.locked);
}

/** Whether a deploy would start this node. */
export function isEnabled(node: EditorNode): boolean {
  return !node.d && !RED.nodes.workspace(node.z ?? "")?.disabled;
}
