import type { NodeAPI } from "node-red";
import { systemClock } from "../../lib/base/system-clock";
import { languageOf, type Language } from "../../lib/base/text";
import { Wakeup } from "../../lib/base/wakeup";
import { Plant } from "../../lib/plant/plant";

/** If the flows have not begun to start this long after they stopped, they are not going to. */
const RESTART_MS = 1000;

/** Tells the plant of Node-RED's deploys and its shutdown. There is one for all node types. */
export class Runtime {
  private shuttingDown = false;
  /** The `config` object of the running flows. */
  private running: unknown;
  private readonly abandoned: Wakeup;

  constructor(readonly plant: Plant) {
    this.abandoned = new Wakeup(plant.clock, () => plant.settle("unfinished"));
  }

  starting(config: unknown): void {
    this.running = config;
    this.shuttingDown = false;
    this.abandoned.cancel();
    this.plant.hold();
  }

  /** A close handler cannot tell a full deploy from a shutdown. This event can: only a deploy brings a new `config`. */
  stopping(config: unknown): void {
    this.shuttingDown = config === this.running;
    this.abandoned.cancel();
    if (this.shuttingDown) this.plant.settle("shutdown");
    else this.plant.hold();
  }

  stopped(): void {
    if (!this.shuttingDown) this.abandoned.set(this.plant.clock.now() + RESTART_MS);
  }

  /** What a closing node waits for. At a shutdown the process must live until the last offs are out. */
  mayClose(): Promise<void> {
    return this.shuttingDown ? this.plant.idle() : Promise.resolve();
  }
}

let current: Runtime | undefined;
const heard = new WeakSet<object>();

/** Puts another plant behind the nodes, such as one on simulated time. */
export function usePlant(plant: Plant): Runtime {
  return (current = new Runtime(plant));
}

/** Every node type calls this as it is loaded, which is before the flows start. */
export function runtimeOf(RED: NodeAPI): Runtime {
  if (!heard.has(RED.events)) {
    heard.add(RED.events);
    RED.events.on("flows:starting", ({ config }: { config: unknown }) => current?.starting(config));
    RED.events.on("flows:started", () => current?.plant.settle("deploy"));
    RED.events.on("flows:stopping", ({ config }: { config: unknown }) => current?.stopping(config));
    RED.events.on("flows:stopped", () => current?.stopped());
  }
  return current ?? usePlant(new Plant(systemClock));
}

/** The language of the log and of errors: `lang` in Node-RED's settings, or else the system's. */
export function serverLanguage(RED: NodeAPI): Language {
  const { lang } = RED.settings as { lang?: unknown };
  return languageOf(typeof lang === "string" ? lang : process.env.LC_ALL || process.env.LC_MESSAGES || process.env.LANG);
}
