import { addToGroup } from "../../../base/group-by";
import type { Output } from "../../../tags/output";
import type { BlockHost } from "../../engine/block";
import type { Claims } from "../../engine/kind";
import { clashOf } from "../../engine/relay-clash";
import type { Alarm } from "./alarm";
import { Horn } from "./horn";

function hornOf({ hornInput }: Alarm): Output[] {
  const [tag, other] = hornInput?.tags ?? [];
  return tag?.output && !other ? [tag.output] : [];
}

/** The alarms that name each relay as their horn. An interlock that names the same relay keeps it. */
function byRelay(alarms: readonly Alarm[], claims: Claims): Map<Output, Alarm[]> {
  const sharing = new Map<Output, Alarm[]>();
  for (const alarm of alarms) {
    for (const output of hornOf(alarm)) {
      if (!claims.has(output)) addToGroup(sharing, output, alarm);
    }
  }
  return sharing;
}

/** The horns of a plant. One that is still named after a deploy goes on sounding. */
export class Horns {
  private readonly horns = new Map<Output, Horn>();

  constructor(private readonly host: BlockHost) {}

  release(alarms: readonly Alarm[], claims: Claims): void {
    const wanted = byRelay(alarms, claims);
    for (const [output, horn] of this.horns) {
      if (wanted.has(output)) continue;
      this.horns.delete(output);
      horn.close();
    }
  }

  connect(alarms: readonly Alarm[], claims: Claims): Horn[] {
    for (const alarm of alarms) {
      alarm.clash = clashOf(alarm, hornOf(alarm), claims);
      alarm.horn = undefined;
    }
    return [...byRelay(alarms, claims)].map(([output, sharing]) => {
      const horn = this.horns.get(output) ?? new Horn(output, this.host);
      this.horns.set(output, horn);
      horn.bind(sharing);
      return horn;
    });
  }
}
