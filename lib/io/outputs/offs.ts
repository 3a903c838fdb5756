// Relays that are to go off, as plain data that outlasts their live module.
import type { Profile } from "../../bus/profile";
import type { Channel, Model } from "../../devices/model";
import { writeCoil, writeCoils, type Request } from "../../modbus/request";

export interface Offs {
  readonly model: Model;
  readonly address: number;
  readonly relays: readonly Channel[];
}

export function profileOf({ model, address }: Pick<Offs, "model" | "address">): Profile {
  return { address, model: model.name, parity: model.parity, stopBits: model.stopBits, pings: model.pings };
}

/** The request that switches `first`, and the relays on the coils after it. */
export function switchRequest(first: Channel | undefined, states: readonly boolean[]): Request {
  const coil = first?.coil ?? 0;
  return first?.singleWrites ? writeCoil(coil, states[0] === true) : writeCoils(coil, states);
}

/** One request for each run of neighbouring relays. None can switch anything on. */
export function offRequests({ relays }: Offs): Request[] {
  const joins = (coil: number): boolean => relays.some((relay) => relay.coil === coil && !relay.singleWrites);
  return relays
    .filter(({ coil = 0 }) => !(joins(coil - 1) && joins(coil)))
    .map((first) => {
      const { coil = 0 } = first;
      const states = [false];
      while (joins(coil) && joins(coil + states.length)) states.push(false);
      return switchRequest(first, states);
    });
}
