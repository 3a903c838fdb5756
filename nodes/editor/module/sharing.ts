// Keeps an open panel and the settings of its module in step.
import type { Model } from "../../../lib/devices/model";
import { hasAny, sameSettings, sharedValues } from "../../../lib/flows/device-values";
import { assign } from "../edits";
import type { Form } from "../form";
import { deviceAt, type Device } from "../devices";
import { EditorFlows } from "../devices/editor-flows";
import { followed, savePanel, seenBy } from "../devices/saving";
import { isLocked, type EditorNode, type HistoryEvent, type Values } from "../red";
import { settingsOf } from "./check";
import { rawNodesAt } from "./siblings";

/** Node-RED notes for itself what changes in the panel's own node. */
class PanelFlows extends EditorFlows {
  constructor(private readonly own: EditorNode) {
    super();
  }

  override edit(node: EditorNode, values: Readonly<Values>): void {
    if (node === this.own) assign(node, values);
    else super.edit(node, values);
  }
}

export class Sharing {
  /** Whether the module's other nodes on this tab go to the new address too. */
  movesAlong = false;
  /**
   * What the user has entered for each other module that the address has named. Under undefined are the node's own
   * settings, which it also takes to an address that has none.
   */
  private readonly drafts = new Map<string | undefined, Values>();
  private current: string | undefined;
  private insisted = false;

  constructor(
    private readonly model: Model,
    private readonly form: Form,
  ) {
    form.setAll(seenBy(this.home, form.node));
    form.changed.on(() => this.followAddress());
    this.followOwnChannel();
  }

  /** The module of the node as it is saved. */
  get home(): Device {
    return deviceAt(this.model, this.form.node, this.form.node);
  }

  /** The module that the panel names. */
  get target(): Device {
    return deviceAt(this.model, this.form.values, this.form.node);
  }

  /** The nodes that could go along to the address in the panel. */
  get companions(): EditorNode[] {
    const { home, target, form } = this;
    if (target.key === undefined || target.key === home.key) return [];
    const others = [...home.nodes, ...rawNodesAt(form.node, form.node)];
    return others.filter((node) => node !== form.node && node.z === form.node.z && !isLocked(node));
  }

  /** The node's own settings, while the panel shows other ones in their place. */
  get setAside(): Values | undefined {
    const own = this.drafts.get(undefined);
    if (this.current === undefined || !own || !hasAny(own)) return undefined;
    // A node that had no module adds to the settings of the one that it joins.
    const wanted = this.home.key === undefined ? sharedValues(this.model, [own, this.form.values]) : own;
    return sameSettings(wanted, sharedValues(this.model, [this.form.values])) ? undefined : wanted;
  }

  /** Makes Done save the settings to every node even if none was changed. */
  insist(): void {
    this.insisted = true;
  }

  save(): HistoryEvent[] {
    const { model, form } = this;
    const flows = new PanelFlows(form.node);
    const companions = this.movesAlong ? this.companions : [];
    const along = companions.filter(({ type }) => type === model.nodeType);
    const { bus, address } = form.values;
    for (const raw of companions) if (!along.includes(raw)) flows.edit(raw, { bus, address });
    savePanel(flows, model, form.node, form.values, { along, insist: this.insisted });
    return flows.events;
  }

  /** Typing address 12 passes through address 1, so what was entered for the address before is kept. */
  private followAddress(): void {
    const { model, form, drafts, home, target } = this;
    const next = target.key !== home.key && target.isKnown ? target.key : undefined;
    if (next === this.current) return;
    drafts.set(this.current, sharedValues(model, [form.values]));
    this.current = next;
    const { settings } = target;
    const keepsEntered = home.key === undefined && !hasAny(settings);
    form.setAll(drafts.get(next) ?? (keepsEntered ? drafts.get(undefined) : undefined) ?? settings);
  }

  /**
   * The node's own channel follows a new name too. It is judged from where it started, since a name is typed letter by
   * letter.
   */
  private followOwnChannel(): void {
    const { model, form } = this;
    let shown = form.values.channel;
    let start = { module: this.current, channel: shown, settings: settingsOf(model, form.values) };
    form.changed.on(() => {
      const settings = settingsOf(model, form.values);
      if (form.values.channel !== shown || this.current !== start.module)
        start = { module: this.current, channel: form.values.channel, settings };
      shown = followed(model, start.channel, start.settings, settings);
      if (shown !== form.values.channel) form.set("channel", shown);
    });
  }
}
