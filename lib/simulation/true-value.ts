// What a simulated terminal really is, whatever the plant has read of it.
import { SimDescribed } from "../simulator";
import type { TagValue } from "../tags/reading";
import { analogOf, type SimTarget } from "./sim-actions";

/** A relay's contact, an input after Invert, or a number in its channel's unit. */
export function trueValueOf(target: SimTarget): TagValue {
  const { simulation, simulated, module, id, kind } = target;
  if (kind === "analog") {
    const { measure } = analogOf(target);
    const zero = measure(0);
    const value = (simulation.positionOf(simulated, id) - zero) / (measure(1) - zero);
    // Rounding hides the error of the division, so that an input which was set to 3 is not above 3.
    return Number(value.toPrecision(11));
  }
  const isInverted = kind === "input" && module.settings.channels[id]?.invert === true;
  if (simulated instanceof SimDescribed) return (simulated.numberAt(id) === 1) !== isInverted;
  return kind === "relay" ? simulated.relay(id) : simulated.input(id) !== isInverted;
}
