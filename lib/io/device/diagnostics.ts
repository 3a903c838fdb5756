// How a bus and its modules are doing, as plain data for a message or the sidebar.
import type { FaultCode } from "../../base/fault";
import type { Language } from "../../base/text";
import type { Hint } from "../../bus/hints";
import { endpointName } from "../../bus/settings";
import type { BusDevice } from "../../bus/bus-device";
import type { LiveBus } from "./live-bus";
import type { LiveModule } from "./live-module";
import { askedOf, reachedOf, round, sum } from "./overload";

type Counters = BusDevice["counters"];

export interface ModuleDiagnostics extends Readonly<Counters> {
  readonly address: number;
  /** `null` for a device that only `rs485-modbus` talks to. */
  readonly model: string | null;
  /** `null` until it is known. */
  readonly online: boolean | null;
  readonly code?: FaultCode;
  readonly reason?: string;
  /** Polls a second. */
  readonly pollsAsked: number;
  readonly pollsReached: number;
  /** From the start of a request to the end of its reply. */
  readonly replyMs: number | null;
  readonly timeoutMs: number;
}

export interface BusDiagnostics extends Readonly<Counters> {
  readonly name: string;
  readonly endpoint: string;
  readonly connected: boolean;
  readonly code?: FaultCode;
  readonly reason?: string;
  /** The share of the time that the wire is in use, from 0 to 1. */
  readonly load: number;
  readonly queueDepth: number;
  readonly pollsAsked: number;
  readonly pollsReached: number;
  readonly modules: readonly ModuleDiagnostics[];
  readonly hints: readonly { readonly code: Hint["code"] | "restarted"; readonly text: string }[];
}

function deviceDiagnostics(device: BusDevice, module: LiveModule | undefined, language: Language): ModuleDiagnostics {
  const { profile, replyTime, counters, silence, answeredAt } = device;
  const fault = module ? (module.trouble ?? module.unreadable) : silence;
  return {
    address: profile.address,
    model: profile.model ?? null,
    online: module ? (module.online ?? null) : silence ? false : answeredAt > -Infinity || null,
    ...(fault && { code: fault.code, reason: fault.text[language] }),
    pollsAsked: module ? round(askedOf(module), 2) : 0,
    pollsReached: module ? round(reachedOf(module), 2) : 0,
    replyMs: replyTime.averageMs === undefined ? null : round(replyTime.averageMs, 1),
    timeoutMs: Math.round(device.waitMs()),
    ...counters,
  };
}

export function diagnose(live: LiveBus, language: Language): BusDiagnostics {
  const { bus } = live;
  const modules = bus.devices.all
    .map((device) =>
      deviceDiagnostics(
        device,
        live.modules.find((module) => module.device === device),
        language,
      ),
    )
    .sort((a, b) => a.address - b.address);
  const total = (key: keyof Counters | "pollsAsked" | "pollsReached"): number =>
    round(sum(modules.map((module) => module[key])), 2);
  return {
    name: bus.settings.name,
    endpoint: endpointName(bus.settings),
    connected: bus.connected,
    ...(bus.fault && { code: bus.fault.code, reason: bus.fault.text[language] }),
    load: round(bus.load, 3),
    queueDepth: bus.queueDepth + live.raw.waiting,
    pollsAsked: total("pollsAsked"),
    pollsReached: total("pollsReached"),
    requests: total("requests"),
    replies: total("replies"),
    timeouts: total("timeouts"),
    badFrames: total("badFrames"),
    retries: total("retries"),
    exceptions: total("exceptions"),
    lateReplies: total("lateReplies"),
    modules,
    hints: live.hints.map(({ code, text }) => ({ code, text: text[language] })),
  };
}
