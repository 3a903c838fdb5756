import type { Clock } from "../base/clock";
import { RECENT_MS, type HistoryAnswer } from "./query";
import { Recorder } from "./recorder";
import { Spans } from "./spans";
import type { Summary } from "./summary";

const STEP_MS = 5000;
const MOST_STEPS = RECENT_MS / STEP_MS;

/** The last few minutes in steps of seconds, so that a station has a chart as soon as it has started. They are never stored. */
export class Recent {
  readonly recorder: Recorder;
  /** Oldest first. */
  private steps: readonly Summary[] = [];

  constructor(private readonly clock: Clock) {
    this.recorder = new Recorder(clock, STEP_MS, (step) => {
      this.steps = [...this.steps, step].slice(-MOST_STEPS);
    });
  }

  /** It begins with the oldest step that is kept, and ends with the running one. */
  read(keys: readonly string[]): HistoryAnswer {
    const now = this.clock.wall();
    const { running } = this.recorder;
    const steps = [...this.steps, ...(running ? [running] : [])];
    const from = Math.max(Math.min(now, ...steps.map(({ time }) => time)), now - RECENT_MS);
    const spans = new Spans({ keys, from, to: now + 1, points: MOST_STEPS + 1 }, STEP_MS);
    spans.addAll(steps);
    return spans.answer;
  }
}
