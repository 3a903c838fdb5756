import type { NodeAPI } from "node-red";
import { asFault, Fault, troubleOf, type Trouble } from "../../lib/base/fault";
import { readFields, settingsFault } from "../../lib/base/fields";
import { joinTexts } from "../../lib/base/text";
import type { Model } from "../../lib/devices/model";
import {
  addressField,
  modelFor,
  NO_SETTINGS,
  readModuleSettings,
  readNodeSettings,
  type NodeSettings,
} from "../../lib/io/device/settings";
import type { ModuleSummary } from "../../lib/io/inputs/module-summary";
import { returnedStamp } from "../../lib/io/inputs/stamps";
import { parseCommand } from "../../lib/io/outputs/commands";
import type { ModuleBinding, StampedState } from "../../lib/plant/api";
import { busIdOf, nodeType, type Adapter, type Config, type Message } from "./adapter";
import { blocksOf } from "./blocks";
import { actorOf, CLIENT_KEYS, isClick, isNewClick, topicOf } from "./messages";
import { faultStatus, markSimulated, type Status } from "./status";

/** The keys of a state that only some states have. A message that passes must not keep those of an earlier one. */
const OPTIONAL_KEYS = ["changed", "channel", "unit"] as const;

const CONNECTING: Status = { fill: "grey", shape: "ring", text: { en: "connecting", zh: "正在连接" } };

const UNBOUND: ModuleBinding = { simulated: false, names: NO_SETTINGS };

const OLD_VALUES = { en: "timeout test, old values:", zh: "超时测试中，旧值：" };

function valuesStatus({ values, anyInvalid, old }: ModuleSummary): Status {
  if (!values) return CONNECTING;
  if (old) return { fill: "yellow", shape: "ring", text: joinTexts([OLD_VALUES, values]) };
  return { fill: anyInvalid ? "yellow" : "green", shape: "dot", text: values };
}

function outageStatus(fault: Trouble, nextTryMs: number | undefined): Status {
  const status = faultStatus(fault);
  if (nextTryMs === undefined) return status;
  const seconds = Math.ceil(nextTryMs / 1000);
  const nextTry =
    seconds > 0 ? { en: `next try in ${seconds} s`, zh: `${seconds} 秒后重试` } : { en: "trying now", zh: "正在重试" };
  return { ...status, text: joinTexts([status.text, nextTry], " · ") };
}

function withState(message: Message, state: StampedState): Message {
  if ("rs485" in message) for (const key of OPTIONAL_KEYS) Reflect.deleteProperty(message, key);
  const rs485 = isClick(message) ? { ...state.rs485, answersClick: true } : state.rs485;
  return Object.assign(message, state, { rs485, topic: topicOf(message, state.topic) });
}

/** A module node whose own settings are valid. It turns messages into commands, and states into messages. */
class ModuleNode {
  private binding = UNBOUND;
  private commandCount = 0;

  constructor(
    private readonly adapter: Adapter,
    busId: string,
    private model: Model,
    private readonly settings: NodeSettings,
  ) {
    const { plant, node, name, status } = adapter;
    const buildStatus = (): Status | undefined => this.status();
    adapter.onClose(
      plant.modules.add(
        { id: node.id, name, stationId: adapter.stationId, busId, model: model.name, settings },
        {
          bound: (binding) => {
            this.binding = binding;
            this.model = modelFor(model, binding.names);
            adapter.report(binding.fault ?? binding.conflict);
          },
          state: (state) => node.send([state, null]),
          health: (fault) => this.sendHealth(fault),
          summaryChanged: (urgent) => (urgent ? status.show(buildStatus()) : status.showSoon(buildStatus)),
        },
      ),
    );
    adapter.onInput((message) => (settings.action === "read" ? this.read(message) : this.write(message)));
  }

  private async read(message: Message): Promise<Message> {
    return withState(message, await this.adapter.plant.modules.read(this.adapter.node.id));
  }

  /** @returns nothing for a message that is only state coming back */
  private async write(message: Message): Promise<Message | undefined> {
    const { plant, node, name } = this.adapter;
    const { fault, names, channel } = this.binding;
    if (fault) throw new Fault(fault.code, fault.text);
    const stamp = returnedStamp(message.rs485, message.payload);
    if (stamp && !isNewClick(message) && plant.modules.isEcho(node.id, stamp)) return undefined;
    try {
      const only = this.model.channels.find(({ id }) => id === channel);
      const changes = parseCommand(this.model, names, only, message);
      const count = ++this.commandCount;
      const state = await plant.modules.write(node.id, changes, actorOf(message, name || node.id));
      // A switch that this node feeds will hold an answer that is out of date. Its next click must not look like it.
      if (stamp?.node === node.id && count !== this.commandCount)
        for (const key of CLIENT_KEYS) Reflect.deleteProperty(message, key);
      return withState(message, state);
    } catch (error) {
      plant.modules.refused(node.id, asFault(error).code, isClick(message), stamp);
      throw error;
    }
  }

  private sendHealth(fault: Trouble | undefined): void {
    const { node, name, language } = this.adapter;
    const payload = fault ? { online: false, code: fault.code, reason: fault.text[language] } : { online: true };
    node.send([null, { topic: name || `${this.model.name} ${this.settings.address}`, payload }]);
  }

  private status(): Status | undefined {
    const summary = this.adapter.plant.modules.summary(this.adapter.node.id);
    if (!summary) return undefined;
    const { fault, nextTryMs } = summary;
    return markSimulated(fault ? outageStatus(fault, nextTryMs) : valuesStatus(summary), this.binding.simulated);
  }
}

function startFaulty(adapter: Adapter, config: Config, model: Model, fault: Fault): void {
  const { address } = readFields({ address: addressField(model) }, config, []);
  if (address !== undefined) {
    adapter.onClose(
      adapter.plant.modules.addFaulty({
        id: adapter.node.id,
        name: adapter.name,
        stationId: adapter.stationId,
        busId: busIdOf(config),
        model: model.name,
        address,
        module: readModuleSettings(model, config, []),
        fault: troubleOf(fault),
      }),
    );
  }
  adapter.refuseAll(fault);
}

/** The node type of one model. */
export function moduleNodeType(model: Model): (RED: NodeAPI) => void {
  return (RED) =>
    nodeType(model.nodeType, (adapter, config) => {
      // This opens the stored state, where a module's driver keeps what it has found out.
      blocksOf(RED);
      const { settings, problems } = readNodeSettings(model, config);
      if (settings) new ModuleNode(adapter, busIdOf(config), model, settings);
      else startFaulty(adapter, config, model, settingsFault(problems));
    })(RED);
}
