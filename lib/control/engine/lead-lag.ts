// How a block such as a duty shares one demand out among the interlocks that name it.
import type { Reading } from "../../tags/reading";
import type { Stepper } from "./scheduler";

/**
 * - `waiting`: its first readings are not in.
 * - `running`: it runs in Auto, or is found on and may go on running.
 * - `hand`: it runs in Hand.
 * - `ready`: it would start at once on a demand.
 * - `unready`: it would not.
 */
export type Availability = "waiting" | "running" | "hand" | "ready" | "unready";

export interface DutyMember extends Stepper {
  readonly id: string;
  readonly name: string;
  /** As of its last step. It has the duty stepped when this changes. */
  readonly availability: Availability;
}

export interface LeadLag extends Stepper {
  /** That of its tag. */
  readonly key: string;
  /** Nothing asks for any of them, and that is known. Somebody's "off" ends then. */
  readonly atRest: boolean;
  /** At each deploy, after every block is bound. */
  join(member: DutyMember): void;
  /** True or false, or unknown. It has the member stepped when this changes. */
  demandOf(member: DutyMember): Reading;
}
