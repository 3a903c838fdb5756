// The editor's flows as plain objects, for the logic of the modules' settings.
import { modelOf } from "../../lib/devices";
import { deployed } from "../../lib/flows";
import { given } from "../../lib/flows/device-values";
import { faultsOf } from "../../lib/flows/faults";
import { TagIndex } from "../../lib/flows/tag-index";
import { FlowVariables } from "../../lib/flows/variables";
import { Device } from "../../nodes/editor/devices/device";
import { savePanel, seenBy } from "../../nodes/editor/devices/saving";
import { afterStep } from "../../nodes/editor/devices/steps";

const variable = (name, value) => ({ name, type: "num", value });

/** The tab `a` defines `${LOCAL}`, and `${A}` as 30. The subflow `sub` has no instance until a test adds one. */
const SCOPES = [
  { id: "a", type: "tab", env: [variable("LOCAL", 900), variable("A", 30)] },
  { id: "b", type: "tab", env: [variable("A", 31)] },
  { id: "off", type: "tab", disabled: true, env: [variable("A", 32)] },
  { id: "locked", type: "tab", locked: true },
  { id: "sub", type: "subflow", name: "Station" },
];

let lastId = 0;
export const newId = () => `new${++lastId}`;

export class PlainFlows {
  constructor(public all) {
    this.all = structuredClone(all);
  }

  nodes = () => this.all.filter(modelOf);
  configs = () => this.all.filter(({ type }) => ["rs485-bus", "rs485-settings"].includes(type));
  config = (id) => this.configs().find((node) => node.id === id);
  isSubflow = (id) => id === "sub";
  isEnabled = (node) => node.z !== "off" && !node.d;
  isLocked = (node) => node.z === "locked";
  isNew = (node) => node.id.startsWith("new");
  isLocal = (value, node) => value === "${LOCAL}" && node.z === "a";
  edit = (node, values) => void (this.isLocked(node) || Object.assign(node, structuredClone(values)));
  removeConfig = (config) => void (this.all = this.all.filter((node) => node !== config));

  placesOf({ bus, address, z }) {
    if (!`${bus}${address}`.includes("$")) return [{ bus, address }];
    const filled = new FlowVariables([...SCOPES, ...this.all]).fillIn({ bus, address, z: z ?? "a" });
    return filled.map(({ node }) => node);
  }

  addConfig(values) {
    const id = newId();
    this.all.push({ ...structuredClone(values), id });
    return id;
  }

  node(id) {
    return this.all.find((node) => node.id === id);
  }

  get settingsNodes() {
    return this.all.filter(({ type }) => type === "rs485-settings");
  }

  device(place) {
    return new Device(this, modelOf(place), place);
  }

  /** The settings that the node's panel shows. */
  shown(id) {
    return given(seenBy(this.device(this.node(id)), this.node(id)));
  }

  /** The devices as the runtime would have them. */
  get running() {
    return deployed([...SCOPES, ...this.all]).devices;
  }

  /** The settings with which a module would run, or why it would not. */
  runsWith(address, bus = "bus") {
    const { fault, settings } = this.running.find((device) => device.address === address && device.bus.id === bus);
    return fault?.message ?? given({ channels: settings.channels });
  }

  /** What the whole flows show to be wrong with a node. */
  faultsOf(id) {
    return faultsOf(new TagIndex([...SCOPES, ...this.all]), id)
      .map(({ text }) => text.en)
      .join(" ");
  }

  /** Opens the panel, enters a place and then settings, and presses Done. */
  save(id, place = {}, settings = {}, choices = {}) {
    const node = this.node(id);
    const home = this.device(node);
    const target = this.device({ ...node, ...place });
    const shown = target.key !== home.key && target.isKnown ? target.settings : seenBy(home, node);
    const { bus, address, moduleSettings } = node;
    savePanel(this, home.model, node, { bus, address, moduleSettings, ...place, ...shown, ...settings }, choices);
    afterStep(this, {});
  }

  /** Deletes nodes or config nodes. As Node-RED does, it clears the references to those. */
  remove(...ids) {
    const removed = ids.map((id) => this.node(id));
    this.all = this.all.filter((node) => !removed.includes(node));
    const cutOff = (key) =>
      this.nodes().flatMap((node) => {
        const config = removed.find(({ id }) => id === node[key]);
        if (config) node[key] = "";
        return config ? { node, config } : [];
      });
    afterStep(this, { removed, lostBus: cutOff("bus"), lostSettings: cutOff("moduleSettings") });
  }

  /** Pastes or imports nodes. A config node that is there already is left out, or replaces that one. */
  add(nodes, replace = false) {
    const copies = structuredClone(nodes);
    const twinOf = (node) => replace && copies.find(({ id }) => id === node.id);
    const added = copies.filter(({ id }) => !this.node(id));
    const replaced = this.all.filter(twinOf);
    this.all = [...this.all.map((node) => twinOf(node) || node), ...added];
    return afterStep(this, { added, replaced });
  }

  /** With the config nodes that they name. */
  export(nodes) {
    const isNamed = ({ id }) => nodes.some(({ bus, moduleSettings }) => id === bus || id === moduleSettings);
    return structuredClone([...nodes, ...this.configs().filter(isNamed)]);
  }

  /**
   * Takes in another editor's work, node by node as Node-RED does.
   * @returns false, having changed nothing, if both have changed one node in different ways
   */
  merge(base, theirs) {
    const texts = (flows) => new Map(flows.map((node) => [node.id, JSON.stringify(node)]));
    const was = texts(base);
    const here = texts(this.all);
    const there = texts(theirs);
    const merged = [];
    for (const id of new Set([...here.keys(), ...there.keys()])) {
      const versions = new Set([here.get(id), there.get(id)].filter((text) => text !== was.get(id)));
      if (versions.size > 1) return false;
      const [text] = versions.size > 0 ? versions : [was.get(id)];
      if (text) merged.push(JSON.parse(text));
    }
    this.all = merged;
    afterStep(this, {});
    return true;
  }
}
