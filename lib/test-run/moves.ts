// What a search may do to a station: its inputs, its operators' commands, its disturbances, and its waits.
import { isRecord } from "../base/fields";
import { Block } from "../control/engine/block";
import type { Command } from "../control/engine/declaration";
import { tagsOf, type Input } from "../control/engine/inputs";
import type { Schedule } from "../control/engine/schedule";
import type { FlowBlock } from "../flows";
import { tagUses } from "../flows/tag-uses";
import { ChannelTag } from "../io/inputs/channel-tags";
import { rangeOf, scalingOf } from "../io/inputs/analog";
import type { Config } from "../tags/settings";
import type { Tag } from "../tags/tag";
import type { Step } from "../testing/settings";
import type { Run } from "./run";
import type { StationTags } from "./station-tags";
import type { Test } from "./test";

/** The steps among which one is chosen when the search turns to one thing, such as the values of a level. */
export interface Control {
  readonly steps: readonly Step[];
  /** That of its tag. A restart has none. */
  readonly key?: string;
  /** How often it is chosen, beside the others. */
  readonly weight: number;
  /** Those of the blocks that use its tag. */
  readonly times: readonly number[];
}

export interface Moves {
  readonly controls: readonly Control[];
  /** Those that the station's settings hold. */
  readonly times: readonly number[];
  readonly periods: readonly Schedule[];
}

/** What an operator or another flow sends, for each command that a block declares. */
const MESSAGES: Readonly<Record<Command, readonly Config[]>> = {
  value: [{ payload: true }, { payload: false }],
  demand: [{ payload: true }, { payload: false }],
  start: [{ start: true }],
  mode: [{ mode: "hand" }, { mode: "off" }, { mode: "auto" }],
  reset: [{ reset: true }],
  ack: [{ ack: true }],
  shelve: [{ shelve: 60_000 }],
  preset: [{ preset: 0 }],
  // A bypass is there to break a rule for a while, so finding that would be no news.
  bypass: [],
};

/** Most of what a station does follows from its inputs, and least from what is done to its alarms. */
const weightOf = ({ kind, device }: Tag): number => (device ? 4 : kind === "alarm" ? 1 : 2);

/** Every value under a key that `isWanted`, however deep it lies in some settings. */
function valuesIn(settings: unknown, isWanted: (key: string) => boolean): unknown[] {
  const entries = isRecord(settings) || Array.isArray(settings) ? Object.entries(settings) : [];
  return entries.flatMap(([key, value]) => (isWanted(key) ? [value] : valuesIn(value, isWanted)));
}

const timesIn = (settings: unknown): number[] =>
  valuesIn(settings, (key) => key.endsWith("Ms")).filter((ms): ms is number => typeof ms === "number" && ms > 0);

/** One value in each stretch between the limits, within `low` and `high`. */
function valuesAround(limits: readonly number[], low: number, high: number): number[] {
  const inside = [...new Set(limits)].filter((limit) => limit > low && limit < high).sort((a, b) => a - b);
  const margin = Math.max(1, ...inside.map((limit) => Math.abs(limit) / 10));
  const first = Number.isFinite(low) ? low : Math.min(inside[0] ?? 0, high) - 2 * margin;
  const last = Number.isFinite(high) ? high : Math.max(inside.at(-1) ?? 0, low) + 2 * margin;
  const edges = [first, ...inside, last];
  return edges.slice(1).map((edge, index) => Number(((edge + (edges[index] ?? edge)) / 2).toPrecision(4)));
}

class Finder {
  private readonly station: StationTags;
  private readonly blocks: ReadonlyMap<Tag, FlowBlock>;
  private readonly tags: readonly Tag[];
  private readonly inputs: readonly Input[];

  constructor(
    private readonly test: Test,
    run: Run,
  ) {
    const { station } = run;
    const { plant } = station;
    const own = plant.tags
      .list()
      .flatMap(({ target, station: { id } }) => (id === test.scope.station.id ? target : []));
    const flowBlocks = new Map(test.flows.deployed.blocks.map((block) => [block.id, block]));
    const simInputs = [...run.site.rules.values()].flatMap(({ inputs }) => inputs);
    const ruleInputs = run.rules.flatMap(({ watch }) => watch.inputs);
    this.station = station;
    this.tags = station.behind([...tagsOf(ruleInputs), ...own]);
    this.blocks = new Map(
      this.tags.flatMap((tag) => {
        const block = flowBlocks.get(tag.key);
        return block ? [[tag, block] as const] : [];
      }),
    );
    this.inputs = [...plant.blocks.all.flatMap(({ inputs }) => inputs), ...simInputs, ...ruleInputs];
  }

  get controls(): Control[] {
    const restarts: Step[] = [{ do: "restart" }, { do: "restart", crash: true }];
    const ofTags = this.tags.map((tag) => ({
      steps: this.stepsFor(tag),
      key: tag.key,
      weight: weightOf(tag),
      times: this.timesOf(tag),
    }));
    return [...ofTags, ...this.losses, { steps: restarts, weight: 1, times: [] }].filter(
      ({ steps }) => steps.length > 0,
    );
  }

  /** Those of its blocks, its channels and the rules. */
  get settings(): unknown[] {
    const { test } = this;
    const channels = this.tags.flatMap((tag) =>
      tag instanceof ChannelTag ? [tag.module.settings.channels[tag.id]] : [],
    );
    return [...[...this.blocks.values()].map((block) => block.settings), ...channels, test.settings.never];
  }

  /** One for each module. */
  private get losses(): Control[] {
    const channels = this.tags.filter((tag) => tag instanceof ChannelTag && this.isUsed(tag));
    const firsts = channels.filter((tag) => channels.find(({ device }) => device === tag.device) === tag);
    return firsts.flatMap((channel) => {
      const tag = this.station.nameOf(channel);
      const steps = tag === undefined ? [] : (["lose", "restore"] as const).map((action) => ({ do: action, tag }));
      return { steps, key: channel.key, weight: 1, times: [] };
    });
  }

  private timesOf(tag: Tag): number[] {
    const users = this.station.plant.blocks.all.filter((block) => block === tag || tagsOf(block.inputs).includes(tag));
    return [...new Set(timesIn(users.map((block) => this.blocks.get(block)?.settings)))];
  }

  private isUsed(tag: Tag): boolean {
    return this.inputs.some(({ tags }) => tags.includes(tag));
  }

  private limitsOn(tag: Tag): number[] {
    return this.inputs.filter(({ tags }) => tags.includes(tag)).flatMap((input) => input.limits?.() ?? []);
  }

  private stepsFor(tag: Tag): Step[] {
    const name = this.station.nameOf(tag);
    if (name === undefined) return [];
    if (tag instanceof Block) return this.commandsFor(tag, name);
    if (!(tag instanceof ChannelTag)) return [];
    if (tag.kind === "relay") return this.relaySteps(tag, name);
    if (!this.isUsed(tag)) return [];
    return tag.kind === "input" ? this.contactSteps(tag, name) : this.analogSteps(tag, name);
  }

  /** An interlock that has no name, or its relay's, takes its commands under that. */
  private relaySteps(relay: Tag, name: string): Step[] {
    const owner = this.station.ownerOf(relay);
    if (owner && this.station.nameOf(owner) === undefined) return this.commandsFor(owner, name);
    return this.station.writerOf(name) ? this.sends(name, MESSAGES.demand) : [];
  }

  private sends(tag: string, messages: readonly Config[]): Step[] {
    return messages.map((msg) => ({ do: "send", tag, msg }));
  }

  private commandsFor(block: Block, name: string): Step[] {
    const { declaration, node } = this.blocks.get(block) ?? {};
    if (!declaration || !node) return [];
    const takesValue = declaration.commands.includes("value");
    if (takesValue && block.type === "number") return this.numberSteps(block, name);
    return this.sends(
      name,
      declaration.commands.flatMap((command) => MESSAGES[command]),
    );
  }

  /** A number that is another's limit goes to both sides of where it stands. */
  private numberSteps(block: Block, name: string): Step[] {
    const { min = -Infinity, max = Infinity } = block.traits.setpoint ?? {};
    const { value } = block.read();
    const limits = [...this.limitsOn(block), ...(typeof value === "number" ? [value] : [])];
    return this.sends(
      name,
      valuesAround(limits, min, max).map((payload) => ({ payload })),
    );
  }

  /** That of a contact which the simulated plant moves is a fault, such as a feedback that fails. */
  private contactSteps(channel: ChannelTag, tag: string): Step[] {
    const isButton = [...this.blocks.values()].some(({ node, scope }) =>
      tagUses(node).some(
        ({ name, role }) => role === "button" && this.station.plant.tags.find(name, scope).includes(channel),
      ),
    );
    const sets = [true, false].map((value): Step => ({ do: "set", tag, value }));
    const press: Step = { do: "press", tag };
    return isButton ? [press, press, press, ...sets] : sets;
  }

  private analogSteps({ module, id }: ChannelTag, tag: string): Step[] {
    const channel = module.model.channels.find((one) => one.id === id);
    const settings = module.settings.channels[id] ?? {};
    const isModule = channel !== undefined && !module.model.description;
    const { low, high } = isModule
      ? rangeOf(settings, scalingOf(channel, module.stored))
      : { low: -Infinity, high: Infinity };
    const limits = [...this.limitsOn(this.station.find(tag)), settings.validMin ?? NaN, settings.validMax ?? NaN];
    return valuesAround(limits, low, high).map((value) => ({ do: "set", tag, value }));
  }
}

/** @param run one whose plant has started */
export function movesOf(test: Test, run: Run): Moves {
  const { controls, settings } = new Finder(test, run);
  const periods = valuesIn(settings, (key) => key === "schedule").filter(Boolean) as Schedule[];
  return { controls, times: [...new Set(timesIn(settings))], periods };
}
