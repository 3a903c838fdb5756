import { troubleOf, type Trouble } from "../../base/fault";
import type { PlantEvent } from "../../events/event";
import type { EventFilter } from "../../events/filter";
import { EventFeeds, type FeedNode } from "../event-feeds";
import type { Plant } from "../plant";

export interface EventsApi {
  /**
   * See `EventListener`. A filter with the kind `value` keeps the devices of its station polled.
   * @returns a function that removes the listener
   */
  on(listener: { hear(event: PlantEvent): unknown; failed(fault: Trouble): void }, filter?: EventFilter): () => void;
  /**
   * Like `on`, for a node with wires: what happens during a deploy reaches it afterwards.
   * @returns a function to call when the node closes
   */
  feed(node: FeedNode): () => void;
}

export function eventsPart(plant: Plant): EventsApi {
  const feeds = new EventFeeds(plant);
  return {
    feed: (node) => feeds.add(node),
    on(listener, filter = {}): () => void {
      const stop = plant.events.on(
        { hear: (event) => listener.hear(event), failed: (fault) => listener.failed(troubleOf(fault)) },
        filter,
      );
      if (!filter.kinds?.includes("value")) return stop;
      const unwant = plant.values.want(filter.stationId);
      plant.changed();
      return () => {
        stop();
        unwant();
        plant.changed();
      };
    },
  };
}
