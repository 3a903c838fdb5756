import { Fault } from "../base/fault";
import { Wakeup } from "../base/wakeup";
import { modelConflict } from "../io/device/faults";
import { MODELS } from "../devices";
import type { Model } from "../devices/model";
import type { Quirks } from "../devices/parameters";
import { drivenAt } from "../io/device/in-service";
import type { UnsentOffs } from "../io/outputs/unsent-offs";
import { changeLine, type LineChange, type LineChanged } from "./line-change";
import type { LeaseState, TaskState } from "./lease-state";
import { Scan } from "./scan";
import type { ScanSettings } from "./scan-plan";
import type { Task } from "./task";
import { Unfinished } from "./unfinished";
import { WatchdogTest } from "./watchdog-test";
import { ModuleSession } from "./module-session";
import type { LeasedBus } from "./leased-bus";

/** How long a lease lasts without a request. A browser tab in the background may send only one a minute. */
export const LEASE_MS = { plain: 10_000, scanning: 75_000 };

/** Buses with a scan, a change of address or a watchdog test under way. Each would spoil the others. */
const occupied = new WeakSet<LeasedBus>();

export interface Place {
  readonly model: Model;
  readonly address: number;
}

/** Keeps a bus open for one editor panel. The lease expires when the panel stops sending requests. */
export class BusLease {
  private readonly expiry: Wakeup;
  private session: ModuleSession | undefined;
  private task: Task<TaskState> | undefined;
  /** A change of address must find its module again, and parameters must not stay half written. */
  private readonly work = new Unfinished();
  private over = false;

  /** @param release gives the bus back */
  constructor(
    private readonly runtime: LeasedBus,
    private readonly unsentOffs: UnsentOffs,
    private readonly forget: () => void,
    private readonly release: () => void,
  ) {
    this.expiry = new Wakeup(runtime.live.bus.clock, () => this.end());
    this.renew();
  }

  get state(): LeaseState {
    const { runtime, task } = this;
    return {
      simulated: runtime.simulation !== undefined,
      baudRate: runtime.live.bus.settings.baudRate,
      task: task?.state,
    };
  }

  renew(): void {
    const scanning = this.task instanceof Scan && this.task.state.running;
    this.expiry.set(this.runtime.live.bus.clock.now() + (scanning ? LEASE_MS.scanning : LEASE_MS.plain));
  }

  /** A panel looks at one module at a time. @throws Fault `conflict` */
  sessionWith({ model, address }: Place): ModuleSession {
    const rival = drivenAt(this.runtime.live, address).find((module) => module.model.name !== model.name);
    if (rival || this.session?.module.model.name !== model.name || this.session.module.address !== address)
      this.leave();
    if (rival) throw modelConflict(address, [rival.model.name, model.name]);
    return (this.session ??= new ModuleSession(this.runtime, this.unsentOffs, this.work, model, address));
  }

  /** @param named the modules that the editor's flow has on this bus, which a simulator then provides */
  scan(settings: ScanSettings, named: readonly Place[]): void {
    this.refuseIfOccupied();
    for (const place of named) this.provide(place);
    if (this.runtime.simulation?.isEmpty) MODELS.forEach((model, index) => this.provide({ model, address: index + 1 }));
    this.begin(new Scan(this.runtime.live.bus, settings));
  }

  async testWatchdog(place: Place, quirks: Quirks): Promise<void> {
    this.refuseIfOccupied();
    const session = this.sessionWith(place);
    await session.readParameters(quirks);
    this.refuseIfOccupied();
    if (!this.over && session === this.session) this.begin(new WatchdogTest(session.module));
  }

  async changeLine(change: LineChange): Promise<LineChanged> {
    this.refuseIfOccupied();
    // The relays under test go off while the module can still be reached.
    this.leave();
    this.provide({ model: change.model, address: change.from.address });
    const changed = this.work.ended.then(() => changeLine(this.runtime.live, this.unsentOffs, change));
    this.occupy(changed);
    return this.work.add(changed);
  }

  cancelTask(): void {
    this.task?.cancel();
  }

  end(): void {
    if (this.over) return;
    this.over = true;
    this.forget();
    this.expiry.cancel();
    this.cancelTask();
    this.leave();
    this.work.afterwards(this.release);
  }

  private provide({ model, address }: Place): void {
    this.runtime.simulation?.provideIfVacant(model.name, address);
  }

  private leave(): void {
    if (this.task instanceof WatchdogTest) this.task.cancel();
    this.session?.end();
    this.session = undefined;
  }

  private begin(task: Task<TaskState>): void {
    this.task = task;
    this.occupy(task.ended);
    this.renew();
  }

  private occupy(work: Promise<unknown>): void {
    const free = (): boolean => occupied.delete(this.runtime);
    occupied.add(this.runtime);
    void work.then(free, free);
  }

  private refuseIfOccupied(): void {
    if (!occupied.has(this.runtime)) return;
    throw new Fault("busy", {
      en: "A scan, a change of address or a timeout test is under way on this bus. Wait for it, or cancel it.",
      zh: "该总线上正在进行扫描、地址更改或超时测试。请等待其结束，或将其取消。",
    });
  }
}
