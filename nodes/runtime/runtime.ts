import type { NodeAPI } from "node-red";
import type { Clock } from "../../lib/base/clock";
import type { Notice } from "../../lib/base/notice";
import { systemClock } from "../../lib/base/system-clock";
import { languageOf, type Language, type Text } from "../../lib/base/text";
import { Wakeup } from "../../lib/base/wakeup";
import { createPlant, type PlantApi } from "../../lib/plant/api";
import { UNSENT_OFFS_TOPIC } from "../../lib/commissioning/overview";
import { Intake } from "../../lib/base/intake";
import type { FlowNode } from "../../lib/tags/stations";

/** If the flows have not begun to start this long after they stopped, they are not going to. */
const RESTART_MS = 1000;

interface FlowsEvent {
  readonly config: unknown;
  readonly diff?: unknown;
}

/** Tells the plant of Node-RED's deploys and its shutdown. There is one for all node types. */
export class Runtime {
  /** The flows that started last came as changes to those before them, and were not loaded from storage. */
  edited = false;
  shuttingDown = false;
  readonly intake: Intake;
  /** The last `config` object that Node-RED has shown, whether or not those flows came to run. */
  private known: unknown;
  private readonly abandoned: Wakeup;

  constructor(
    readonly plant: PlantApi,
    readonly clock: Clock,
  ) {
    this.intake = new Intake(clock);
    this.abandoned = new Wakeup(clock, () => plant.lifecycle.apply("unfinished"));
  }

  starting({ config, diff }: FlowsEvent): void {
    this.edited = diff !== undefined;
    this.known = config;
    this.shuttingDown = false;
    this.abandoned.cancel();
    this.plant.lifecycle.hold();
  }

  /**
   * A close handler cannot tell a full deploy from a shutdown. This event can: only a deploy brings a new `config`.
   * After a reload that failed there is none.
   */
  stopping({ config }: FlowsEvent): void {
    this.shuttingDown = !config || config === this.known;
    this.known = config;
    this.abandoned.cancel();
    if (this.shuttingDown) this.plant.lifecycle.apply("shutdown");
    else this.plant.lifecycle.hold();
  }

  stopped(): void {
    if (!this.shuttingDown) this.abandoned.set(this.clock.now() + RESTART_MS);
  }

  /** What a closing node waits for. At a shutdown the process must live until the last offs are out. */
  mayClose(): Promise<void> {
    return this.shuttingDown ? this.plant.lifecycle.idle() : Promise.resolve();
  }

  /** Every end of the process but a kill comes here. An error that escaped would change the exit code. */
  exiting(): void {
    try {
      this.plant.lifecycle.exit();
    } catch (error) {
      console.error(error);
    }
  }
}

let current: Runtime | undefined;
const heard = new WeakSet<object>();
const connected = new WeakSet<PlantApi>();

/** One of the settings that Node-RED keeps for itself. It throws where it has no storage for them. */
export function runtimeSetting(RED: NodeAPI, name: string): unknown {
  try {
    return (RED.settings as unknown as { get(name: string): unknown }).get(name);
  } catch {
    return undefined;
  }
}

/** Whether Node-RED's settings forbid writing to the user directory. */
export const isReadOnly = (RED: NodeAPI): boolean => (RED.settings as { readOnly?: unknown }).readOnly === true;

/** For what concerns no one node. */
export function logNotice(RED: NodeAPI, { level, text }: Notice): void {
  RED.log[level](`[rs485-io] ${text[serverLanguage(RED)]}`);
}

/** Sends the plant's own notices to the log, and its unsent offs to every editor, also to one opened later. */
function connect(RED: NodeAPI, plant: PlantApi): void {
  const publish = (warnings: Text[]): void => RED.comms.publish(UNSENT_OFFS_TOPIC, warnings, true);
  connected.add(plant);
  plant.lifecycle.onNotice((notice) => logNotice(RED, notice));
  plant.buses.onUnsentOffs(publish);
  // An editor that stayed open over a restart still shows the last list.
  publish(plant.buses.unsentOffs());
  plant.lifecycle.onApplied(() => {
    // The user has stopped the flows, so the process goes on.
    if (runtimeSetting(RED, "runtimeFlowState") === "stop") plant.buses.resumeUnsentOffs();
  });
}

function stationNodes(RED: NodeAPI): FlowNode[] {
  const nodes: FlowNode[] = [];
  RED.nodes.eachNode((node) => {
    const { id, type, z, name, label } = node as FlowNode;
    if (type === "tab" || type.startsWith("subflow")) nodes.push({ id, type, z, name, label });
  });
  return nodes;
}

/** Puts another plant behind the nodes, such as one on simulated time. */
export function usePlant(plant: PlantApi, clock: Clock): Runtime {
  return (current = new Runtime(plant, clock));
}

/** Every node type calls this as it is loaded, which is before the flows start. */
export function runtimeOf(RED: NodeAPI): Runtime {
  if (!heard.has(RED.events)) {
    heard.add(RED.events);
    RED.events.on("flows:starting", (event: FlowsEvent) => {
      current?.plant.lifecycle.nameStations(stationNodes(RED));
      current?.starting(event);
    });
    RED.events.on("flows:started", () => current?.plant.lifecycle.apply("deploy"));
    RED.events.on("flows:stopping", (event: FlowsEvent) => current?.stopping(event));
    RED.events.on("flows:stopped", () => current?.stopped());
    process.once("exit", () => current?.exiting());
  }
  const runtime = current ?? usePlant(createPlant(systemClock), systemClock);
  if (!connected.has(runtime.plant)) connect(RED, runtime.plant);
  return runtime;
}

/** The language of the log and of errors: `lang` in Node-RED's settings, or else the system's. */
export function serverLanguage(RED: NodeAPI): Language {
  const { lang } = RED.settings as { lang?: unknown };
  return languageOf(
    typeof lang === "string" ? lang : process.env.LC_ALL || process.env.LC_MESSAGES || process.env.LANG,
  );
}
