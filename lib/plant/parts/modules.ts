import { Fault, troubleOf, type FaultCode, type Trouble } from "../../base/fault";
import type { Model } from "../../devices/model";
import { seenBy, type Claim } from "../../io/device/claims";
import { findChannel, type ModuleSettings, type NodeSettings } from "../../io/device/settings";
import type { ModuleSummary } from "../../io/inputs/module-summary";
import type { Station } from "../../tags/names";
import type { ReturnedStamp } from "../../tags/output";
import type { Commanded } from "../../io/outputs/commands";
import { cancelled } from "../../bus/faults";
import type { BusRuntime, Need } from "../bus-runtime";
import type { Plant, User } from "../plant";
import type { BusBinding } from "./bus-users";
import { ById } from "./by-id";
import { modelNamed } from "./models";
import { ModuleLink, type LinkListener, type ModuleNode, type StampedState } from "./module-link";
import type { Reach } from "./tags";

/** What a module node is told after each deploy. With a `fault`, it has no module. */
export interface ModuleBinding extends BusBinding {
  /** Why the module's nodes cannot work together. */
  readonly conflict?: Trouble;
  /** The settings that give the channels their names. */
  readonly names: ModuleSettings;
  /** The terminal id of the node's channel; undefined for the whole module. */
  readonly channel?: string;
}

export interface ModuleListener extends LinkListener {
  bound(binding: ModuleBinding): void;
  /** The module has come online (no fault) or gone offline, or the fault has another code. */
  health(fault: Trouble | undefined): void;
}

/** A node with a bad setting, and as much of its settings as could be read. */
export interface FaultyModuleNode extends Omit<ModuleNode, "settings">, Pick<NodeSettings, "address" | "module"> {
  readonly fault: Trouble;
}

/** A relay that a write node can switch on, since no block owns it. */
export interface OfferedRelay {
  /** Its tag's. */
  readonly key: string;
  readonly nodeId: string;
  /** Its terminal id. */
  readonly channel: string;
  /** The node is for this relay alone, and not for its whole module. */
  readonly alone: boolean;
}

/** For the nodes of the modules. */
export interface ModulesApi {
  /** @returns a function to call when the node closes */
  add(node: ModuleNode, listener: ModuleListener): () => void;
  /** Keeps the module and its channels' names known, so that an interlock can still hold those relays off. */
  addFaulty(node: FaultyModuleNode): () => void;
  read(id: string): Promise<StampedState>;
  /** Resolves when the module has confirmed every change. @param actor who asked */
  write(id: string, changes: Commanded, actor: string): Promise<StampedState>;
  /** Whether a message is only this channel's own state that has come back, and so no command. */
  isEcho(id: string, stamp: ReturnedStamp): boolean;
  /** A command has failed. The switch that sent it is told the real state again. */
  refused(id: string, code: FaultCode, fromDashboard: boolean, stamp?: ReturnedStamp): void;
  /** Those of the write nodes within reach, each once. */
  offeredRelays(within: Reach): OfferedRelay[];
  /** For the node's status. Undefined while it has no module. */
  summary(id: string): ModuleSummary | undefined;
}

/** Finds a node's module after each deploy, and tells the node of its health. */
class ModuleUser implements User {
  readonly busId: string;
  readonly module: NonNullable<Need["module"]>;
  link: ModuleLink | undefined;
  /** Why it has no link. */
  private fault: Fault | undefined;
  /** The code that the node was last told; empty for online. */
  private health: string | undefined;

  constructor(
    private readonly node: ModuleNode,
    model: Model,
    station: Station,
    private readonly listener: ModuleListener,
  ) {
    const { name, busId, settings } = node;
    this.busId = busId;
    this.module = { model, address: settings.address, claim: { ...settings, name, station } };
  }

  relaysOffered({ stationId, reach }: Reach): OfferedRelay[] {
    const { link, node } = this;
    if (!link || node.settings.action !== "write" || (reach === "station" && node.stationId !== stationId)) return [];
    const { module, view, only } = link;
    return view.channels
      .filter(({ id, kind }) => kind === "relay" && !module.relays.isGuarded(id))
      .map(({ id }) => ({ key: module.keyOf(id), nodeId: node.id, channel: id, alone: only !== undefined }));
  }

  /** @throws Fault why there is none */
  needLink(): ModuleLink {
    if (!this.link) throw this.fault ?? cancelled();
    return this.link;
  }

  bind(runtime: BusRuntime | Fault): void {
    const { model, address, claim } = this.module;
    const module = runtime instanceof Fault ? undefined : runtime.live.find(model, address);
    const device = module?.model.description;
    const names = { ...seenBy(claim, module?.agreement.sound ?? []), ...(device && { device }) };
    const only = findChannel(module?.model ?? model, names, claim.channel);
    this.fault = runtime instanceof Fault ? runtime : module?.agreement.faults.get(claim);
    if (this.fault || module !== this.link?.module || only !== this.link?.only) {
      this.link?.close();
      this.link =
        module && !this.fault
          ? new ModuleLink(this.node, this.listener, module, only, () => this.healthChanged())
          : undefined;
    }
    this.listener.bound({
      fault: this.fault && troubleOf(this.fault),
      conflict: module?.conflict && troubleOf(module.conflict),
      simulated: !(runtime instanceof Fault) && runtime.simulation !== undefined,
      names,
      channel: only?.id,
    });
    this.healthChanged();
  }

  private healthChanged(): void {
    const { link, listener } = this;
    const fault = this.fault ?? link?.module.conflict ?? link?.module.outage;
    const health = fault?.code ?? (link?.module.online ? "" : undefined);
    if (link) listener.summaryChanged(true);
    if (health === undefined || health === this.health) return;
    listener.health(fault && troubleOf(fault));
    const lost = fault && !this.health ? link?.view.lost() : undefined;
    if (this.node.settings.onLost === "null") link?.send(lost);
    this.health = health;
  }
}

export function modulesPart(plant: Plant): ModulesApi {
  const users = new ById<ModuleUser>();
  return {
    add(node, listener): () => void {
      const user = new ModuleUser(node, modelNamed(node.model), plant.stations.get(node.stationId), listener);
      const remove = plant.addUser(user);
      return users.add(node.id, user, () => {
        remove();
        user.link?.close();
        user.link?.cancelReads();
      });
    },
    addFaulty({ stationId, name, busId, model, address, module, fault: { code, text } }): () => void {
      const fault = new Fault(code, text);
      const claim: Claim = {
        action: "read",
        channel: "",
        pollMs: 0,
        module,
        name,
        station: plant.stations.get(stationId),
        fault,
      };
      return plant.addUser({ busId, module: { model: modelNamed(model), address, claim }, bind: () => undefined });
    },
    read: async (id) => users.get(id).needLink().read(),
    write: async (id, changes, actor) => users.get(id).needLink().write(changes, actor),
    isEcho: (id, stamp) => users.get(id).needLink().isEcho(stamp),
    refused: (id, code, fromDashboard, stamp) => users.find(id)?.link?.snapBack(code, fromDashboard, stamp),
    offeredRelays(within): OfferedRelay[] {
      const relays = users.all.flatMap((user) => user.relaysOffered(within));
      relays.sort((a, b) => Number(a.alone) - Number(b.alone));
      return [...new Map(relays.map((relay) => [relay.key, relay])).values()];
    },
    summary: (id) => users.find(id)?.link?.summary(),
  };
}
