// For how long polls could find nothing new, so that a test may skip them.
// Time jumps to the next timer of any block, relay or simulated device, once all of these hold:
// - Each module has been read since it last changed, for as long as its filters and debounces need, or it is known to
//   be lost and its communication timeout has acted.
// - No write and no message is under way.
// - No ramp reaches a limit that a block, a rule or a valid range has. Time jumps to the moment when it does.
import { modelOf } from "../devices";
import type { Input } from "../control/engine/inputs";
import { isChannel, type Deployed, type FlowTag } from "../flows";
import { reachOf, tagUses } from "../flows/tag-uses";
import type { LiveModule } from "../io/device/live-module";
import { readNodeSettings } from "../io/device/settings";
import type { Plant } from "../plant/plant";
import type { Ramp, Simulated } from "../simulation/ramps";
import { analogOf } from "../simulation/sim-actions";
import type { Simulation } from "../simulation/simulation";
import type { RunningNode } from "./test-flows";
import type { TestPlant } from "./test-plant";

/** A shorter skip saves nothing. */
const LEAST_SKIP_MS = 50;
/** A skip ends this long after a ramp has crossed a limit, so that rounding cannot leave it just short. */
const PAST_CROSSING_MS = 1;
/** Besides a poll period, a read is given this long to get its turn and its answer. */
const READ_MS = 250;

interface Watched {
  readonly module: LiveModule;
  readonly simulation: Simulation;
  readonly simulated: Simulated;
}

/** When a ramp last crossed a value that matters, and when it next will. */
interface Crossings {
  readonly last: number;
  readonly next: number;
}

/** What a read node sends to other running nodes by itself: every poll, every change of a number, or neither. */
function sendsEvery({ config, receivers }: RunningNode): "poll" | "number" | undefined {
  const model = modelOf(config);
  const settings = model && receivers[0]?.length ? readNodeSettings(model, config).settings : undefined;
  if (!model || !settings?.pollMs) return undefined;
  if (settings.emit === "poll") return "poll";
  return model.describe || model.channels.some(({ kind }) => kind === "analog") ? "number" : undefined;
}

/** The first node whose wires need every poll, so that no time can be skipped. */
export const senderOfEveryPoll = (nodes: readonly RunningNode[]): RunningNode | undefined =>
  nodes.find((node) => sendsEvery(node) === "poll");

function hasWorkedOutLimit({ placements, find }: Deployed): boolean {
  const isWorkedOut = (tag: FlowTag): boolean => !isChannel(tag) && tag.type !== "io-tag";
  return placements.some(({ node, station }) =>
    tagUses(node).some(
      ({ name, role }) => role === "limit" && find(name, { station, reach: reachOf(node) }).some(isWorkedOut),
    ),
  );
}

/** The places around `position` at which the device's number changes. */
function stepsAround(position: number, step: number): number[] {
  const nearest = Math.round(position / step);
  return [-1.5, -0.5, 0.5, 1.5].map((distance) => (nearest + distance) * step);
}

/** It holds for one plant, from its start to its end. */
export class Quiet {
  private readonly watched: readonly Watched[];
  private readonly needsEveryPoll: boolean;
  private readonly needsEveryNumber: boolean;
  /** Some limit is worked out by a block, so that any timer may change it. */
  private readonly limitsMove: boolean;
  /** By the key of a tag: each use of it. */
  private readonly uses = new Map<string, readonly Input[]>();

  /** @param ownInputs those of the test's conditions */
  constructor(
    private readonly under: TestPlant,
    private readonly plant: Plant,
    private readonly ownInputs: readonly Input[],
  ) {
    const { nodes } = under.flows;
    this.needsEveryPoll = senderOfEveryPoll(nodes) !== undefined;
    this.needsEveryNumber = nodes.some((node) => sendsEvery(node) === "number");
    this.limitsMove = hasWorkedOutLimit(under.flows.deployed);
    this.watched = plant.runtimes.flatMap(({ live, simulation }) =>
      live.modules.flatMap((module) => {
        const simulated = simulation?.find(module.model.name, module.address);
        return simulation && simulated ? { module, simulation, simulated } : [];
      }),
    );
  }

  /** Every module has been read, or is known to be lost. */
  get hasReadAll(): boolean {
    return this.watched.every(({ module }) => module.online !== undefined);
  }

  /**
   * @param stopAt when the test next acts or judges
   * @returns the time to skip to; undefined if time must be played
   */
  until(stopAt: number): number | undefined {
    const { clock, nodes } = this.under;
    const least = clock.now() + LEAST_SKIP_MS;
    let until = Math.min(stopAt, clock.skipsUntil);
    if (until < least || this.needsEveryPoll || nodes?.isBusy) return undefined;
    const limitsChangeAt = this.limitsMove ? until : stopAt;
    if (!this.watched.every((one) => this.knowsAll(one, one.simulation.changedAt(one.simulated)))) return undefined;
    for (const one of this.watched) {
      for (const ramp of one.simulation.ramps.moving.filter(({ module }) => module === one.simulated)) {
        const { last, next } = this.crossingsOf(one, ramp);
        if (!this.knowsAll(one, last)) return undefined;
        // When a limit changes, the plant must have the value of that moment.
        const readMs = one.module.poller.periodMs + one.module.slowestChannelMs + READ_MS;
        until = Math.min(until, next + PAST_CROSSING_MS, limitsChangeAt - readMs);
      }
    }
    return until < least ? undefined : until;
  }

  /** The plant has taken in what the device was at `changedAt`, and has nothing left to do about it. */
  private knowsAll({ module, simulated }: Watched, changedAt: number): boolean {
    if (!simulated.answers) return module.online === false && !simulated.watchdogRuns;
    if (!module.ready || !module.isAtRest || module.device.missingSince < Infinity) return false;
    const isPolled = module.poller.periodMs > 0;
    return !isPolled || module.readBeganAt > changedAt + simulated.filterMs + module.slowestChannelMs;
  }

  private crossingsOf({ module, simulation, simulated }: Watched, { id, perSecond }: Ramp): Crossings {
    const { measure, step } = analogOf({ module, simulation, simulated, id, kind: "analog" });
    const position = simulation.positionOf(simulated, id);
    const limits = this.limitsOn(module, id)?.map(measure);
    const { steppedAt } = simulation.ramps;
    if (!limits && step === 0) return { last: steppedAt, next: steppedAt };
    // The plant sees a limit passed only when the device's number changes, which is a little before or after.
    const places = step === 0 ? [] : (limits ?? [position]).flatMap((place) => stepsAround(place, step));
    const times = [...(limits ?? []), ...places].map((place) => steppedAt + ((place - position) / perSecond) * 1000);
    return {
      last: Math.max(...times.filter((time) => time < steppedAt)),
      next: Math.min(...times.filter((time) => time >= steppedAt)),
    };
  }

  /** The values of an analog input at which anything could act. Undefined if any change may matter. */
  private limitsOn(module: LiveModule, id: string): number[] | undefined {
    const uses = this.usesOf(module.keyOf(id));
    if (this.needsEveryNumber || uses.some(({ limits }) => !limits)) return undefined;
    const { validMin = NaN, validMax = NaN } = module.settings.channels[id] ?? {};
    return [validMin, validMax, ...uses.flatMap((use) => use.limits?.() ?? [])].filter(Number.isFinite);
  }

  private usesOf(key: string): readonly Input[] {
    const known = this.uses.get(key);
    if (known) return known;
    const followers = this.watched.map(({ module }) => module.followers);
    const users = [
      ...this.plant.blocks.all,
      ...followers,
      ...this.under.site.rules.values(),
      { inputs: this.ownInputs },
    ];
    const uses = users.flatMap(({ inputs }) => inputs.filter(({ tags }) => tags.some((tag) => tag.key === key)));
    this.uses.set(key, uses);
    return uses;
  }
}
