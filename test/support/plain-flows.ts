// The editor's flows as plain objects, for the logic of device records.
import { MODELS } from "../../lib/devices";
import { given } from "../../lib/flows/device-values";
import { Device } from "../../nodes/editor/records/device";
import { savePanel, seenBy } from "../../nodes/editor/records/saving";
import { afterStep } from "../../nodes/editor/records/steps";

const modelOf = ({ type }) => MODELS.find(({ nodeType }) => nodeType === type);

/** The tab `locked` is locked, the tab `off` is disabled, and the tab `a` defines `${LOCAL}`. */
export class PlainFlows {
  constructor(public all) {
    this.all = structuredClone(all);
  }

  nodes = () => this.all.filter(({ type }) => type !== "rs485-bus");
  bus = (id) => this.all.find((node) => node.type === "rs485-bus" && node.id === id);
  isEnabled = (node) => node.z !== "off";
  isLocked = (node) => node.z === "locked";
  isLocal = (value, node) => value === "${LOCAL}" && node.z === "a";
  edit = (node, values) => void (this.isLocked(node) || Object.assign(node, structuredClone(values)));

  node(id) {
    return this.all.find((node) => node.id === id);
  }

  device(place) {
    return new Device(this, modelOf(place), place);
  }

  /** The settings that the node's panel shows. */
  shown(id) {
    return given(seenBy(this.device(this.node(id)), this.node(id)));
  }

  /** Opens the panel, enters a place and then settings, and presses Done. */
  save(id, place = {}, settings = {}, choices = {}) {
    const node = this.node(id);
    const home = this.device(node);
    const target = this.device({ ...node, ...place });
    const shown = target.key !== home.key && target.isKnown ? target.settings : seenBy(home, node);
    savePanel(
      this,
      home.model,
      node,
      { bus: node.bus, address: node.address, ...place, ...shown, ...settings },
      choices,
    );
  }

  remove(...ids) {
    const removed = ids.map((id) => this.node(id));
    this.all = this.all.filter((node) => !removed.includes(node));
    afterStep(this, { removed });
  }

  /** Pastes or imports nodes. Their bus is skipped, or replaces the one that is there. */
  add(nodes, bus = undefined, replace = false) {
    const added = structuredClone(nodes);
    const earlier = replace && this.bus(bus.id);
    this.all = [...this.all.map((node) => (node === earlier ? structuredClone(bus) : node)), ...added];
    return afterStep(this, { added, ...(bus && (replace ? { replaced: [earlier] } : { skipped: [bus] })) });
  }
}
