import type { Parity } from "../../base/line";
import type { Request } from "../../modbus/request";
import type { Plant } from "../plant";
import { BusUser, type BusBinding } from "./bus-users";
import { ById } from "./by-id";
import type { Sent, Start } from "./part";

export interface RawNode {
  readonly id: string;
  readonly busId: string;
  /** Left out if each message gives it. */
  readonly address?: number;
  /** Left out for the bus's own. */
  readonly parity?: Parity;
}

/** For `rs485-modbus` nodes. A node's close cancels its requests. */
export interface RawPart {
  readonly nodes: { readonly raw: Start<RawNode, { readonly bound: BusBinding }> };
  readonly commands: {
    /** @returns the data of the reply */
    "raw.send"(sent: Sent, id: string, address: number, request: Request): Promise<Uint8Array>;
  };
}

export function rawPart(plant: Plant): RawPart {
  const nodes = new ById<{ readonly user: BusUser; readonly parity?: Parity }>();
  return {
    nodes: {
      raw({ id, busId, address, parity }, tell): () => void {
        const device = address === undefined ? undefined : { address, parity };
        const user = new BusUser(busId, (binding) => tell.state("bound", binding), device);
        const remove = plant.addUser(user);
        return nodes.add(id, { user, parity }, () => {
          remove();
          for (const { live } of plant.runtimes) live.raw.cancel(user);
        });
      },
    },
    commands: {
      async "raw.send"({ deadline }, id, address, request): Promise<Uint8Array> {
        const { user, parity } = nodes.get(id);
        const { raw, bus } = user.runtime.live;
        const device = bus.devices.trackedDeviceFor({ address, line: parity && { parity } });
        // A copy, because the reply is a view of the bus's own buffer.
        return new Uint8Array(await raw.send(device, request, user, deadline));
      },
    },
  };
}
