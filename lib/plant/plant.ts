import type { Clock } from "../base/clock";
import { Fault } from "../base/fault";
import type { Notice } from "../base/notice";
import { Signal } from "../base/signal";
import { quote, type Text } from "../base/text";
import { sameWires } from "../bus/same-wires";
import { endpointName, type BusSettings } from "../bus/settings";
import { EventStream } from "../events/event-stream";
import type { LiveModule } from "../io/device/live-module";
import { switchOffAtExit } from "../io/outputs/exit-offs";
import { Site } from "../simulation/site";
import { ArchiveThread, type Archive } from "../store/archive/link";
import { History } from "../store/history/history";
import { Journal } from "../store/journal/journal";
import type { MemoryState } from "../store/memory-state";
import { TagTable } from "../tags/tag-table";
import { Stations } from "./stations";
import { Blocks } from "./blocks";
import { BusRuntime, type Need } from "./bus-runtime";
import { realTransport, busKey, type TransportFactory } from "./transports";
import { ValueEvents } from "./value-events";
import { nameOfOffs, UnsentOffs } from "../io/outputs/unsent-offs";

/** An `rs485-bus` node. */
export interface BusNode {
  readonly id: string;
  readonly settings: BusSettings | Fault;
  /** Its `devices`, as the flow has them. */
  readonly records?: unknown;
  say(notice: Notice): void;
}

/** A node that needs a bus. */
export interface User extends Need {
  readonly busId: string;
  /** Called after each deploy, with its bus or with why it has none. */
  bind(runtime: BusRuntime | Fault): void;
}

/** What a test of a station keeps from one plant to the next, so that it can restart it. */
export interface Surroundings {
  readonly site: Site;
  /** Set if the stored state is to stay off the disk. */
  readonly memory?: MemoryState;
}

/** `unfinished` is a deploy after which Node-RED did not start the flows, as when a node type is missing. */
export type Cause = "deploy" | "unfinished" | "shutdown";

const SYSTEM_TEXTS = {
  start: { en: "The flows have started.", zh: "流程已启动。" },
  deploy: { en: "The flows were deployed.", zh: "流程已部署。" },
  stop: { en: "The flows have stopped.", zh: "流程已停止。" },
};

const FLOWS_TEXTS = {
  lost: {
    en: "Node-RED stopped answering, so demands and values that come by message became unknown. Look for a node that keeps it busy.",
    zh: "Node-RED 停止应答，由消息给出的启动请求和数值已变为未知。请查找占用它的节点。",
  },
  back: { en: "Node-RED answers again, and has caught up.", zh: "Node-RED 已恢复应答，并已处理完积压的消息。" },
};

const EXIT_TEXTS = {
  unsent: ({ en, zh }: Text): Text => ({
    en: `Node-RED is ending, and the "off" for ${en} was not sent. Switch those relays off by hand.`,
    zh: `Node-RED 即将退出，而 ${zh} 的“断开”命令未能发出。请手动断开这些继电器。`,
  }),
  unconfirmed: ({ en, zh }: Text): Text => ({
    en: `Node-RED is ending, and the "off" for ${en} was sent, but is not confirmed. Check those relays.`,
    zh: `Node-RED 即将退出，${zh} 的“断开”命令已发出，但未获确认。请检查这些继电器。`,
  }),
};

const noBus = (): Fault =>
  new Fault("bad-setting", {
    en: "The bus is missing or disabled. Choose a bus in this node's panel.",
    zh: "总线缺失或已禁用。请在本节点的面板中选择总线。",
  });

function namedTwice(settings: BusSettings, other: BusSettings): Fault {
  return new Fault("port-locked", {
    en: `${endpointName(settings)} already belongs to the bus ${quote(other.name)}. Use that bus here too, and delete the second.`,
    zh: `${endpointName(settings)} 已被总线 ${quote(other.name)} 使用。请在此处也选用该总线，并删除多余的总线。`,
  });
}

/**
 * What is alive in this process. Nodes only say what they need. When a deploy is over, `apply` makes it so in one
 * step, and leaves alone whatever is still needed: so ports stay open and no relay blinks.
 */
export class Plant {
  readonly tags = new TagTable();
  readonly stations = new Stations();
  /** Emitted in `apply`, once tags and blocks are in place, and before any module is removed. */
  readonly applying = new Signal<Cause>();
  /** At the end of `apply`. */
  readonly applied = new Signal<Cause>();
  /** Emitted again and again while Node-RED is so silent that it counts as a lost device. */
  readonly flowsLost = new Signal();
  /** Lines for the log that belong to no node. */
  readonly said = new Signal<Notice>();
  readonly events: EventStream;
  readonly journal: Journal;
  readonly history: History;
  readonly values: ValueEvents;
  readonly blocks: Blocks;
  readonly unsentOffs: UnsentOffs;
  private readonly busNodes = new Map<string, BusNode>();
  private readonly settingsNodes = new Map<string, Readonly<Record<string, unknown>>>();
  private readonly users = new Set<User>();
  private readonly byKey = new Map<string, BusRuntime>();
  /** The bus node whose log each bus writes to. It is kept after the node has closed, for the bus's last lines. */
  private readonly logNodes = new WeakMap<BusRuntime, BusNode>();
  private readonly leaving = new Set<Promise<void>>();
  private held = false;
  private running = false;
  private areFlowsLost = false;

  constructor(
    readonly clock: Clock,
    private readonly createTransport: TransportFactory = realTransport,
    private readonly archive: Archive = new ArchiveThread(),
    readonly surroundings: Surroundings = { site: new Site(clock) },
  ) {
    this.events = new EventStream(clock);
    this.journal = new Journal(clock, this.events, archive, (line) => this.said.emit(line));
    this.history = new History(clock, archive, (line) => this.said.emit(line));
    this.values = new ValueEvents(this.tags, this.events);
    this.blocks = new Blocks(this);
    this.unsentOffs = new UnsentOffs(
      clock,
      (bus, work) => this.runOnBus(bus, ({ live }) => work(live)),
      (line) => this.said.emit(line),
    );
  }

  get runtimes(): BusRuntime[] {
    return [...this.byKey.values()];
  }

  /** A deploy is under way, or the flows are stopped. */
  get isHeld(): boolean {
    return this.held;
  }

  runtimeOfModule(module: LiveModule): BusRuntime | undefined {
    return this.runtimes.find(({ live }) => live.modules.includes(module));
  }

  /** @returns a function to call when the node closes */
  addBus(node: BusNode): () => void {
    this.busNodes.set(node.id, node);
    return () => {
      if (this.busNodes.get(node.id) === node) this.busNodes.delete(node.id);
    };
  }

  /** For an `rs485-settings` node. @returns a function to call when the node closes */
  addSettings(id: string, values: Readonly<Record<string, unknown>>): () => void {
    this.settingsNodes.set(id, values);
    return () => {
      if (this.settingsNodes.get(id) === values) this.settingsNodes.delete(id);
    };
  }

  /** @returns a function to call when the node closes */
  addUser(user: User): () => void {
    this.users.add(user);
    return () => void this.users.delete(user);
  }

  /** A deploy has begun. Everything runs on as it is until `apply`. */
  hold(): void {
    if (!this.held) this.blocks.deployBegan();
    this.held = true;
  }

  apply(cause: Cause): void {
    this.held = cause === "shutdown";
    this.announce(cause);
    const users = cause === "shutdown" ? [] : [...this.users];
    const bound = this.assignBuses(new Set(users.map(({ busId }) => busId)));
    for (const runtime of this.runtimes) {
      runtime.configure(
        users.filter(({ busId }) => bound.get(busId) === runtime),
        { records: this.busNodes.get(runtime.owner ?? "")?.records, nodes: this.settingsNodes },
      );
    }
    const devices = this.runtimes.flatMap((runtime) => runtime.tags);
    this.tags.define(
      "channels",
      devices.flatMap((device) => device.list()),
      () => devices.flatMap((device) => device.listStates()),
    );
    this.blocks.apply(cause, devices);
    this.values.apply();
    this.applying.emit(cause);
    for (const runtime of this.runtimes) runtime.obeyOnStop();
    for (const user of users) user.bind(bound.get(user.busId) ?? noBus());
    if (cause === "shutdown") this.unsentOffs.pause();
    else this.unsentOffs.resume();
    for (const runtime of this.runtimes) this.sweep(runtime, cause === "shutdown");
    for (const runtime of this.runtimes) this.open(runtime);
    this.applied.emit(cause);
    if (cause === "shutdown") void this.idle().then(() => this.flushEvents());
  }

  /** See `WatchHost.silent`. */
  flowsSilent(ms: number): void {
    for (const runtime of this.runtimes) runtime.flowsSilent(ms);
    this.blocks.flowsSilent(ms);
    if (ms === Infinity) this.flowsLost.emit();
  }

  /** See `WatchHost.unheard`. */
  flowsUnheard(ms: number): void {
    const areLost = ms === Infinity;
    if (areLost !== this.areFlowsLost) {
      const text = areLost ? FLOWS_TEXTS.lost : FLOWS_TEXTS.back;
      this.events.emit({ kind: "system", name: "node-red", text, to: areLost ? "offline" : "online" });
      this.said.emit({ level: areLost ? "warn" : "info", text });
    }
    this.areFlowsLost = areLost;
    this.blocks.flowsUnheard(ms);
  }

  /** The process is ending, with or without a shutdown before it. Does at once what a shutdown would do in time. */
  exit(): void {
    try {
      this.apply("shutdown");
    } finally {
      this.sendLastOffs();
      this.flushEvents();
      this.archive.waitForWrites();
    }
  }

  /** Resolves when every bus that `apply` removed has had its last offs confirmed and released its port. */
  async idle(): Promise<void> {
    while (this.leaving.size > 0) await Promise.all(this.leaving);
  }

  /** A bus for an editor panel, deployed or not. One that is running keeps its own settings. */
  borrow(settings: BusSettings, nodeId: string): { readonly runtime: BusRuntime; release(): void } {
    const runtime = this.provide(settings, nodeId);
    let held = true;
    runtime.leases++;
    this.unsentOffs.resume();
    if (runtime.owner === undefined) runtime.live.bus.settings = settings;
    this.open(runtime);
    return {
      runtime,
      release: (): void => {
        if (!held) return;
        held = false;
        runtime.leases--;
        if (runtime.leases === 0) this.sweep(runtime, false);
      },
    };
  }

  private flushEvents(): void {
    this.events.flush();
    this.journal.flush();
  }

  /** The event comes before those that it causes. A shutdown and the exit that follows it are one stop. */
  private announce(cause: Cause): void {
    const wasRunning = this.running;
    this.running = cause !== "shutdown";
    if (!this.running && !wasRunning) return;
    const name = !this.running ? "stop" : wasRunning ? "deploy" : "start";
    this.events.emit({ kind: "system", name, text: SYSTEM_TEXTS[name] });
  }

  private sendLastOffs(): void {
    const exits = this.runtimes
      .filter(({ simulation }) => !simulation)
      .map((runtime) => ({ runtime, exit: runtime.seizeFor(this.unsentOffs.on(runtime.live.bus.settings)) }));
    switchOffAtExit(exits.map(({ exit }) => exit));
    for (const { runtime, exit } of exits) {
      runtime.noteExit(exit);
      for (const outcome of ["unsent", "unconfirmed"] as const) {
        const left = exit.all.map((offs) => exit.endedAs(outcome, offs)).filter(({ relays }) => relays.length > 0);
        for (const offs of left)
          this.said.emit({ level: "error", text: EXIT_TEXTS[outcome](nameOfOffs(offs, runtime.live.bus.settings)) });
      }
    }
  }

  /** A bus opened only for `work` counts as leaving at once, so a deploy that wants its port waits for it. */
  private runOnBus(settings: BusSettings, work: (runtime: BusRuntime) => Promise<void>): void {
    const running = this.runtimes.find(({ live }) => sameWires(live.bus.settings, settings));
    const runtime = running ?? this.provide(settings, "");
    runtime.keepOpenFor(work(runtime));
    if (running) return;
    runtime.live.bus.open();
    this.sweep(runtime, false);
  }

  /** Of two bus nodes for one port, the one that has it keeps it. */
  private assignBuses(busIds: ReadonlySet<string>): Map<string, BusRuntime | Fault> {
    const owners = this.runtimes.map(({ owner }) => owner);
    const nodes = [...this.busNodes.values()]
      .filter(({ id }) => busIds.has(id))
      .sort((a, b) => Number(owners.includes(b.id)) - Number(owners.includes(a.id)));
    for (const runtime of this.runtimes) runtime.owner = undefined;
    return new Map(
      nodes.map((node) => [node.id, node.settings instanceof Fault ? node.settings : this.assign(node, node.settings)]),
    );
  }

  private assign(node: BusNode, settings: BusSettings): BusRuntime | Fault {
    const runtime = this.provide(settings, node.id);
    if (runtime.owner !== undefined) return namedTwice(settings, runtime.live.bus.settings);
    runtime.owner = node.id;
    runtime.live.bus.settings = settings;
    this.logNodes.set(runtime, node);
    return runtime;
  }

  private provide(settings: BusSettings, nodeId: string): BusRuntime {
    const key = busKey(settings, nodeId);
    const known = this.byKey.get(key);
    if (known) return known;
    const runtime = new BusRuntime(
      key,
      settings,
      this.clock,
      this.surroundings.site,
      this.createTransport,
      this.events,
      (moduleKey) => this.blocks.memoryOf(moduleKey),
    );
    runtime.live.said.on((notice) => this.logNodes.get(runtime)?.say(notice));
    if (!runtime.simulation) {
      runtime.added.on((module) => this.unsentOffs.handTo(module));
      runtime.removing.on((module) => this.unsentOffs.takeFrom(module));
    }
    this.byKey.set(key, runtime);
    return runtime;
  }

  /** Waits for the buses that are leaving, since one of them may still have the same port open under another name. */
  private open(runtime: BusRuntime): void {
    if (runtime.simulation || this.leaving.size === 0) runtime.live.bus.open();
    else void this.idle().then(() => runtime.live.bus.open());
  }

  private sweep(runtime: BusRuntime, force: boolean): void {
    if (force) runtime.leases = 0;
    const swept = runtime.sweep(!runtime.isNeeded);
    if (runtime.isNeeded) return;
    const left = swept.then(async () => {
      if (runtime.isNeeded || this.byKey.get(runtime.live.key) !== runtime) return;
      this.byKey.delete(runtime.live.key);
      await runtime.close();
    });
    this.leaving.add(left);
    void left.then(() => this.leaving.delete(left));
  }
}
