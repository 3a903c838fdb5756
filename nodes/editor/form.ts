import type { Problem } from "../../lib/base/fields";
import { Signal } from "../../lib/base/signal";
import { valueAt, withValue } from "../../lib/flows/values";
import type { EditorNode, Values } from "./red";

/**
 * The unsaved values of an open panel. A control writes a value only when the user changes it, so whatever is not
 * touched is saved exactly as the flow had it.
 */
export class Form {
  /** After any change, by the user or by `set`. */
  readonly changed = new Signal();
  /** After Done (true), or Cancel or Delete (false). */
  readonly closed = new Signal<boolean>();
  private readonly watchers = new WeakMap<Element, (() => void)[]>();
  private found: readonly Problem[];

  constructor(
    /** The node as it was last saved. */
    readonly node: EditorNode,
    readonly root: HTMLElement,
    private current: Readonly<Values>,
    private readonly check: (values: Readonly<Values>) => readonly Problem[],
  ) {
    this.found = check(current);
  }

  get values(): Readonly<Values> {
    return this.current;
  }

  get problems(): readonly Problem[] {
    return this.found;
  }

  get(path: string): unknown {
    return valueAt(this.current, path);
  }

  set(path: string, value: unknown): void {
    this.setAll({ [path]: value });
  }

  /** Sets several values, by their paths, as one change. */
  setAll(changes: Readonly<Values>): void {
    for (const [path, value] of Object.entries(changes)) this.current = withValue(this.current, path, value);
    this.refresh();
  }

  /** Runs `update` now, and after each change for as long as `element` is in the panel. */
  watch<E extends HTMLElement>(element: E, update: () => void): E {
    element.dataset.watched = "";
    this.watchers.set(element, [...(this.watchers.get(element) ?? []), update]);
    update();
    return element;
  }

  /** Checks and shows the values anew. Call it after adding controls without a change. */
  refresh(): void {
    this.found = this.check(this.current);
    for (const element of this.root.querySelectorAll("[data-watched]")) {
      if (this.root.contains(element)) for (const update of this.watchers.get(element) ?? []) update();
    }
    this.changed.emit();
  }
}
