import type { BlockHost } from "../../engine/block";
import type { BlockFamily } from "../../engine/kind";
import { Duty, type DutyTypes } from "./duty";

export function startDuty(host: BlockHost): BlockFamily<DutyTypes> {
  return { create: (id, settings) => new Duty(id, host, settings) };
}
