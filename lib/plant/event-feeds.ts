import { deferred, type Deferred } from "../base/deferred";
import { troubleOf, type Trouble } from "../base/fault";
import { ALARM } from "../control/blocks/alarm/declaration";
import type { AlarmTypes } from "../control/blocks/alarm/alarm";
import type { PlantEvent } from "../events/event";
import type { EventFilter } from "../events/filter";
import { Escalation, type OverdueAlarm } from "./escalation";
import type { Cause, Plant } from "./plant";

/** A node that sends events into its flow. */
export interface FeedNode {
  readonly id: string;
  readonly filter: EventFilter;
  /** Above 0, it hears only of alarms that have waited so long for their acknowledgement, whatever its `kinds`. */
  readonly unackedForMs: number;
  hear(event: PlantEvent | OverdueAlarm): void;
  failed(fault: Trouble): void;
}

const ALARMS = { kinds: ["alarm"] } as const;

/** What one node hears. It outlasts the node's deploys, and keeps events back while its wires may lead nowhere. */
class Feed {
  node: FeedNode | undefined;
  private subscription: { readonly key: string; stop(): void } | undefined;
  private escalation: Escalation | undefined;
  private deployed: Deferred<void> | undefined;

  constructor(private readonly plant: Plant) {}

  attach(node: FeedNode): void {
    const { plant } = this;
    const escalates = node.unackedForMs > 0;
    const key = escalates ? "escalation" : JSON.stringify(node.filter);
    const standing = (): readonly AlarmTypes["report"][] => plant.blocks.list<AlarmTypes>(ALARM.name);
    this.node = node;
    if (this.subscription?.key === key) return;
    this.unsubscribe();
    if (escalates) this.escalation ??= new Escalation(plant.clock, standing, () => plant.isHeld);
    else this.escalation = undefined;
    const stop = plant.events.on(
      { hear: (event) => this.hear(event), failed: (fault) => this.node?.failed(troubleOf(fault)) },
      escalates ? ALARMS : node.filter,
    );
    this.subscription = { key, stop };
  }

  apply(cause: Cause): void {
    const { node } = this;
    if (!node || cause === "shutdown") return this.unsubscribe();
    this.deployed?.resolve();
    this.deployed = undefined;
    this.escalation?.apply({
      afterMs: node.unackedForMs,
      filter: { ...node.filter, ...ALARMS },
      tell: (alarm) => this.node?.hear(alarm),
    });
  }

  private hear(event: PlantEvent): Promise<void> | void {
    if (this.escalation) return this.escalation.hear(event);
    if (!this.plant.isHeld) return this.node?.hear(event);
    return (this.deployed ??= deferred()).promise.then(() => this.node?.hear(event));
  }

  /** What was kept back is dropped: it would be old news when the flows next run. */
  private unsubscribe(): void {
    this.subscription?.stop();
    this.escalation?.stop();
    this.subscription = undefined;
    this.deployed = undefined;
  }
}

/** The feeds of all nodes, by their ids. */
export class EventFeeds {
  private readonly feeds = new Map<string, Feed>();

  constructor(private readonly plant: Plant) {
    plant.applied.on((cause) => {
      for (const [id, feed] of this.feeds) {
        feed.apply(cause);
        if (cause === "deploy" && !feed.node) this.feeds.delete(id);
      }
    });
  }

  /** @returns a function to call when the node closes */
  add(node: FeedNode): () => void {
    const { plant } = this;
    const feed = this.feeds.get(node.id) ?? new Feed(plant);
    const wantsValues = node.unackedForMs === 0 && node.filter.kinds?.includes("value");
    const unwant = wantsValues ? plant.values.want(node.filter.stationId) : undefined;
    this.feeds.set(node.id, feed);
    feed.attach(node);
    return () => {
      if (feed.node === node) feed.node = undefined;
      unwant?.();
    };
  }
}
