// Tags, as blocks read them.
import { Fault } from "../../base/fault";
import { joinTexts, quote, type Text } from "../../base/text";
import { readMark } from "../../tags/changed";
import type { Scope } from "../../tags/names";
import { unknown, type Reading } from "../../tags/reading";
import { acceptedBy, type Config, type Setting, type Settings } from "../../tags/settings";
import { fits, needText, type Tag, type TagNeed } from "../../tags/tag";
import type { TagTable } from "../../tags/tag-table";
import type { CrossedLevels } from "./crossed-levels";
import type { Grace } from "./grace";

/** One use of a tag, from one deploy to the next. */
export interface Input {
  readonly name: string;
  /** What the name stands for: nothing if it is missing, and several if it is ambiguous. */
  readonly tags: readonly Tag[];
  read(): Reading;
  /** For a number: the only values at which its user tells one value from another. Left out, any change may matter. */
  limits?(): readonly number[];
  /** For a number: whether the two levels that it is compared with are the wrong way round now. */
  crossed?(): CrossedLevels | undefined;
}

/** Gives a condition its tags. */
export interface InputSource {
  get(name: string, need: TagNeed): Input;
}

/** Leaves out the settings that are empty. */
export const given = (...inputs: (Input | undefined)[]): Input[] => inputs.filter((input) => input !== undefined);

export const tagsOf = (inputs: readonly Input[]): Tag[] => inputs.flatMap(({ tags }) => tags);

/** A comparison of these inputs has changed its result. */
export function noteCrossing(inputs: readonly Input[]): void {
  for (const tag of tagsOf(inputs)) tag.crossedLimit?.();
}

export function wrongKind(name: string, need: TagNeed): Text {
  const wanted = needText(need);
  return {
    en: `${quote(name)} is not ${wanted.en}. Pick a tag that is.`,
    zh: `${quote(name)} 不是${wanted.zh}。请另选一个标签。`,
  };
}

/** Why the flow is wrong about one of these tags, if it is. */
export function brokenAmong(inputs: readonly Input[]): Fault | undefined {
  for (const input of inputs) {
    const reading = input.read();
    if (reading.quality !== "broken") continue;
    const name = quote(input.name);
    const lead = { en: `${name} cannot be read:`, zh: `无法读取 ${name}：` };
    return new Fault("bad-tag", reading.why.en.includes(name) ? reading.why : joinTexts([lead, reading.why]));
  }
  return undefined;
}

/** Gives a block its inputs at a deploy. */
export class Inputs implements InputSource {
  constructor(
    private readonly table: TagTable,
    private readonly grace: Grace,
    private readonly scope: Scope,
    private readonly declared: Settings,
  ) {}

  /** The tag that one of the block's settings names. Its declaration says which tags it accepts. */
  of<S extends object>(settings: S, key: keyof S & string): Input {
    const { tag } = this.declared[key] as Setting;
    if (!tag) throw new Error(`${key} is not declared to name a tag.`);
    return this.get(String(settings[key]), acceptedBy(tag, settings as Config));
  }

  /** The same, for a setting that may be left empty. */
  optional<S extends object>(settings: S, key: keyof S & string): Input | undefined {
    return settings[key] === "" ? undefined : this.of(settings, key);
  }

  get(name: string, need: TagNeed): Input {
    const tags = this.table.find(name, this.scope);
    const tag = tags.length === 1 ? tags[0] : undefined;
    if (tag && fits(tag, need)) return { name, tags, read: this.grace.readerOf(tag) };
    const reading = tag ? unknown(wrongKind(name, need), "broken") : this.table.read(name, this.scope);
    return { name, tags, read: () => reading };
  }

  /**
   * The relays that the names inside a marked name find; undefined if it has no mark.
   * They reach only as far as the station, so that a lost name does not fall to another station's relay.
   */
  relaysBehindMark({ name, tags }: Input): Tag[] | undefined {
    const mark = readMark(name);
    if (!mark || tags.length > 0) return undefined;
    const scope = { station: this.scope.station, reach: "station" } as const;
    const found = [mark.name, mark.relay].flatMap((inside) => (inside ? this.table.find(inside, scope) : []));
    return [...new Set(found)].filter(({ output }) => output);
  }
}
