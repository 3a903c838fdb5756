import type { Node, NodeAPI } from "node-red";
import type { Clock } from "../../lib/base/clock";
import { Intake } from "../../lib/base/intake";
import { systemClock } from "../../lib/base/system-clock";
import { Wakeup } from "../../lib/base/wakeup";
import { UNSENT_OFFS_TOPIC } from "../../lib/commissioning/overview";
import { PlantClient } from "../../lib/link/client";
import type { Ways } from "../../lib/link/supervisor";
import type { Station } from "../../lib/tags/names";
import {
  isInstanceType,
  stationsOf,
  type FlowNode,
  type PackagedSubflow,
  type PackagedSubflows,
} from "../../lib/tags/stations";
import { logNotice } from "./log";
import { outlineOf, packagedAround } from "./packaged-subflows";
import { activeProject, PackageSettings, runtimeSetting } from "./settings";

/** If the flows have not begun to start this long after they stopped, they are not going to. */
const RESTART_MS = 1000;

interface FlowsEvent {
  readonly config: unknown;
  readonly diff?: unknown;
}

function stationNodes(RED: NodeAPI, packaged: PackagedSubflows): FlowNode[] {
  const nodes: FlowNode[] = [];
  RED.nodes.eachNode((node) => {
    if (node.type === "tab" || node.type === "subflow" || isInstanceType(node.type, packaged))
      nodes.push(outlineOf(node));
  });
  return nodes;
}

function nodeTypes(RED: NodeAPI, packaged: PackagedSubflows): Map<string, string> {
  const types = new Map<string, string>();
  RED.nodes.eachNode(({ id, type }) => void types.set(id, packaged.has(type) ? `subflow:${type}` : type));
  return types;
}

/** Tells the plant of Node-RED's deploys and its shutdown. There is one for all node types. */
export class Runtime {
  shuttingDown = false;
  readonly intake: Intake;
  readonly plant: PlantClient;
  /** Finds a station by a node's `z`. */
  station: (id: string) => Station = stationsOf([]);
  private stations: readonly FlowNode[] = [];
  /** Those in which a node of ours has run. They stay, since a disabled instance still has its number and its state. */
  private readonly packaged = new Map<string, PackagedSubflow>();
  /** The flows that started last came as changes to those before them, and were not loaded from storage. */
  private edited = false;
  /** The last `config` object that Node-RED has shown, whether or not those flows came to run. */
  private known: unknown;
  private lastOffsSent = Promise.resolve();
  private readonly abandoned: Wakeup;

  constructor(
    private readonly RED: NodeAPI,
    readonly clock: Clock,
    ways?: Ways,
  ) {
    const settings = new PackageSettings(RED, clock);
    const intake = new Intake(clock);
    const plant = new PlantClient(clock, ways ?? settings.ways, {
      storage: () => settings.storage(),
      flows: () => ({
        stations: this.stations,
        packaged: new Map(this.packaged),
        flows: { edited: this.edited, types: nodeTypes(RED, this.packaged) },
        project: activeProject(RED),
      }),
      say: (notice) => logNotice(RED, notice),
      isIdle: () => intake.isIdle,
    });
    this.intake = intake;
    this.plant = plant;
    this.abandoned = new Wakeup(clock, () => plant.deploy("unfinished"));
    plant.onApplied(() => intake.wake());
    plant.outageChanged.on(() => intake.wake());
    plant.mirror.unsentOffs.on((warnings) => RED.comms.publish(UNSENT_OFFS_TOPIC, warnings, true));
    // An editor that stayed open over a restart still shows the last list.
    RED.comms.publish(UNSENT_OFFS_TOPIC, [], true);
  }

  starting({ config, diff }: FlowsEvent): void {
    this.findStations();
    this.edited = diff !== undefined;
    this.known = config;
    this.shuttingDown = false;
    this.abandoned.cancel();
    this.plant.hold();
  }

  /** Every node calls this as it starts. */
  nodeStarting(node: Node): void {
    const unknown = packagedAround(node).filter(([type]) => !this.packaged.has(type));
    for (const [type, subflow] of unknown) this.packaged.set(type, subflow);
    if (unknown.length > 0) this.findStations();
  }

  /**
   * A close handler cannot tell a full deploy from a shutdown. This event can: only a deploy brings a new `config`.
   * After a reload that failed there is none.
   */
  stopping({ config }: FlowsEvent): void {
    this.shuttingDown = !config || config === this.known;
    this.known = config;
    this.abandoned.cancel();
    if (this.shuttingDown) this.shutDown();
    else this.plant.hold();
  }

  stopped(): void {
    if (!this.shuttingDown) this.abandoned.set(this.clock.now() + RESTART_MS);
  }

  /** What a closing node waits for. At a shutdown the process must live until the last offs are out. */
  mayClose(): Promise<void> {
    return this.shuttingDown ? this.lastOffsSent : Promise.resolve();
  }

  /** Every end of the process but a kill comes here. An error that escaped would change the exit code. */
  exiting(): void {
    try {
      this.plant.exit();
    } catch (error) {
      console.error(error);
    }
  }

  private findStations(): void {
    this.stations = stationNodes(this.RED, this.packaged);
    this.station = stationsOf(this.stations, this.packaged);
  }

  private shutDown(): void {
    const { plant } = this;
    // Messages that wait for a deploy can start nothing now, and may hold an "off".
    if (plant.isApplying) this.intake.takeAll();
    plant.deploy("shutdown");
    // The user has stopped the flows, so the process goes on.
    const goesOn = plant.isStarted && runtimeSetting(this.RED, "runtimeFlowState") === "stop";
    if (goesOn) plant.command("offs.resume").catch(() => undefined);
    this.lastOffsSent = plant.stopped();
  }
}

let current: Runtime | undefined;
let make = (RED: NodeAPI): Runtime => new Runtime(RED, systemClock);
const heard = new WeakSet<object>();
const apart = new WeakMap<NodeAPI, Runtime>();

/** Puts another plant behind the nodes that are loaded next, such as one on simulated time. */
export function usePlant(ways: Ways, clock: Clock): void {
  current = undefined;
  make = (RED) => new Runtime(RED, clock, ways);
}

/** For the nodes of a test of a station. Whoever makes it tells it of their start and their stop. */
export function runtimeApart(RED: NodeAPI, clock: Clock, ways: Ways): Runtime {
  const runtime = new Runtime(RED, clock, ways);
  apart.set(RED, runtime);
  return runtime;
}

/** Every node type calls this as it is loaded, which is before the flows start. */
export function runtimeOf(RED: NodeAPI): Runtime {
  const own = apart.get(RED);
  if (own) return own;
  if (!heard.has(RED.events)) {
    heard.add(RED.events);
    RED.events.on("flows:starting", (event: FlowsEvent) => current?.starting(event));
    RED.events.on("flows:started", () => current?.plant.deploy("deploy"));
    RED.events.on("flows:stopping", (event: FlowsEvent) => current?.stopping(event));
    RED.events.on("flows:stopped", () => current?.stopped());
    process.once("exit", () => current?.exiting());
  }
  return (current ??= make(RED));
}
