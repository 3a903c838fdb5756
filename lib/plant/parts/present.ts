// The present values of tags, for the editor. Asking causes no frame.
import type { AskedTag, PresentTag, PresentTags } from "../../tags/present";
import { shownOf } from "../../tags/tag";
import type { Plant } from "../plant";

export interface PresentPart {
  readonly queries: { "tags.present"(asked: readonly AskedTag[]): PresentTags };
}

function presentOf({ tags }: Plant, { stationId, name, id }: AskedTag): PresentTag | null {
  const found = tags.find(name, { station: { id: stationId, name: "" }, reach: "station" });
  const [tag, rival] = found.filter(({ key, device }) => (id === undefined ? device : key === id));
  if (!tag || rival) return null;
  const { value = null, why } = shownOf(tag);
  return { value, unit: tag.traits.unit, reason: why, decidedBy: tag.decidedBy?.() };
}

export function presentPart(plant: Plant): PresentPart {
  let startedAt: number | null = null;
  plant.applied.on((cause) => {
    startedAt = cause === "deploy" ? plant.clock.wall() : null;
  });
  return {
    queries: {
      "tags.present": (asked) =>
        startedAt === null || plant.isHeld
          ? { startedAt: null, tags: asked.map(() => null) }
          : { startedAt, tags: asked.map((one) => presentOf(plant, one)) },
    },
  };
}
