import type { NodeStatus } from "node-red";
import type { Clock } from "../../lib/base/clock";
import { FAULT_SUMMARIES, type Trouble } from "../../lib/base/fault";
import { joinTexts, type Text } from "../../lib/base/text";
import { Wakeup } from "../../lib/base/wakeup";

export interface Status extends Pick<NodeStatus, "fill" | "shape"> {
  readonly text: Text;
}

/** Each status goes to every open editor, so values are shown no more often than this. */
const EVERY_MS = 250;
const MOST_CHARACTERS = 80;

/** A mistake in the flow's settings is shown by the first sentence of its text, and any other fault by its summary. */
export function faultStatus({ code, text }: Trouble): Status {
  const inTheFlow = ["bad-setting", "conflict", "bad-tag"].includes(code);
  const reason = { en: text.en.split(/(?<=\.) /)[0] ?? "", zh: text.zh.split("。")[0] ?? "" };
  return { fill: "red", shape: "ring", text: inTheFlow ? reason : FAULT_SUMMARIES[code] };
}

export const READY: Status = { fill: "grey", shape: "ring", text: { en: "ready", zh: "就绪" } };

/** Nobody should take simulated values for real ones. The word comes first, since a long status is cut short. */
export function markSimulated(status: Status, simulated: boolean): Status {
  return simulated ? { ...status, text: joinTexts([{ en: "simulated", zh: "仿真" }, status.text], " · ") } : status;
}

const NONE: Status = { text: { en: "", zh: "" } };

const clip = (words: string): string =>
  words.length > MOST_CHARACTERS ? `${words.slice(0, MOST_CHARACTERS - 1)}…` : words;

/** The line under a node. */
export class StatusLine {
  private shown = "";
  private shownAt = -Infinity;
  private next: (() => Status | undefined) | undefined;
  private closed = false;
  /** The node's own status, and one that is shown in its place. */
  private own: Status | undefined;
  private covering: Status | undefined;
  private readonly later: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly display: (status: Status) => void,
  ) {
    this.later = new Wakeup(clock, () => this.next && this.show(this.next()));
  }

  /** Without a status, the last one stays. */
  show(status: Status | undefined): void {
    if (!status) return;
    this.own = status;
    this.later.cancel();
    this.shownAt = this.clock.now();
    this.draw();
  }

  /** Shows this whatever the node says, until it is called with none. */
  cover(status: Status | undefined): void {
    this.covering = status;
    this.draw();
  }

  /** For what may change at every poll or message. `build` runs only when the status is due. */
  showSoon(build: () => Status | undefined): void {
    this.next = build;
    if (this.clock.now() >= this.shownAt + EVERY_MS) this.show(build());
    else if (!this.closed) this.later.set(this.shownAt + EVERY_MS);
  }

  close(): void {
    this.closed = true;
    this.later.cancel();
  }

  private draw(): void {
    const { fill, shape, text } = this.covering ?? this.own ?? NONE;
    const clipped = { fill, shape, text: { en: clip(text.en), zh: clip(text.zh) } };
    const key = `${fill} ${shape} ${clipped.text.en}\n${clipped.text.zh}`;
    if (key !== this.shown && !this.closed) this.display(clipped);
    this.shown = key;
  }
}
