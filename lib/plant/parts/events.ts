import type { PlantEvent } from "../../events/event";
import type { FrequentAlarm, JournalQuery, JournalRow, Retention } from "../../events/query";
import type { JournalState } from "../../store/journal/journal";
import type { Tag } from "../../tags/tag";
import { EventFeeds, type FeedNode } from "../event-feeds";
import type { Plant } from "../plant";
import { stateOf, tagsWithin, type Reach, type TagState } from "../tag-states";
import { ById } from "./by-id";
import type { Sent, Start } from "./part";

interface EventsNode extends Omit<FeedNode, "hear" | "failed"> {
  /** Set if the history of the tags within this reach is to be kept. */
  readonly history?: Reach;
}

/** For `io-events` nodes, and for the journal's readers. */
export interface EventsPart {
  /** What happens during a deploy reaches the node afterwards. */
  readonly nodes: { readonly events: Start<EventsNode, { readonly event: PlantEvent }> };
  readonly commands: {
    /** Resolves once the limits are stored. */
    "journal.keep"(sent: Sent, limits: Retention, by: string): Promise<void>;
  };
  readonly queries: {
    /** Newest first, including rows that are not yet on the disk. */
    "journal.rows"(query: JournalQuery): Promise<JournalRow[]>;
    /** The ten alarms that were raised most often. */
    "journal.frequent"(query: JournalQuery): Promise<FrequentAlarm[]>;
    /** Until the files have been read, which the other queries wait for, it gives the default limits. */
    "journal.state"(): JournalState;
    /** Each tag within reach once, with its present value: the channels, and then the blocks. */
    "tags.list"(within: Reach): TagState[];
  };
  /** The tags whose history some node keeps. */
  recordedTags(): Tag[];
}

export function eventsPart(plant: Plant): EventsPart {
  const { journal } = plant;
  const feeds = new EventFeeds(plant);
  const recorded = new ById<Reach>();
  const record = (id: string, within: Reach): (() => void) =>
    recorded.add(id, within, plant.values.want(within.reach === "station" ? within.stationId : undefined));
  return {
    nodes: {
      events({ history, ...node }, tell): () => void {
        const stopRecording = history && record(node.id, history);
        const stopFeeding = feeds.add({
          hear: (event) => tell.once("event", event),
          failed: ({ text }) => tell.say({ level: "error", text }),
          ...node,
        });
        return () => {
          stopFeeding();
          stopRecording?.();
        };
      },
    },
    commands: { "journal.keep": (_, limits, by) => journal.keep(limits, by) },
    queries: {
      "journal.rows": (query) => journal.query(query),
      "journal.frequent": (query) => journal.frequent(query),
      "journal.state": () => journal.state,
      "tags.list": (within) => tagsWithin(plant, within).map(stateOf),
    },
    recordedTags: () => recorded.all.flatMap((within) => tagsWithin(plant, within)).map(({ target }) => target),
  };
}
