/** Runs a step again and again, one at a time, so that a slow server is never asked faster than it answers. */
export class Repeater {
  private round: object | undefined;
  private timer: number | undefined;

  /** @param step must not reject. `isCurrent` turns false if it is stopped meanwhile. */
  constructor(
    private readonly pauseMs: number,
    private readonly step: (isCurrent: () => boolean) => Promise<void>,
  ) {}

  /** Switching it on runs the step at once. */
  set(running: boolean): void {
    clearTimeout(this.timer);
    this.round = running ? {} : undefined;
    if (this.round) void this.run(this.round);
  }

  private async run(round: object): Promise<void> {
    await this.step(() => this.round === round);
    if (this.round === round) this.timer = window.setTimeout(() => void this.run(round), this.pauseMs);
  }
}
