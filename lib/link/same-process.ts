import type { Clock } from "../base/clock";
import { Plant } from "../plant/plant";
import { PlantServer } from "../plant/server";
import type { Link, LinkListener } from "./link";

const nothing = (): void => undefined;

/** A plant on Node-RED's own thread. */
export function inSameProcess(clock: Clock, listener: LinkListener, plant = new Plant(clock)): Link {
  const server = new PlantServer(plant, listener.news);
  return {
    isSeparate: false,
    send: (request) => server.receive(request),
    keepAlive: nothing,
    kill: nothing,
    exit: () => server.exit().forEach(listener.said),
  };
}
