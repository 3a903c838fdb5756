import type { Text } from "../../base/text";
import { isCommanded } from "../device/in-service";
import type { LiveModule } from "../device/live-module";

const timedOut = (module: Text, ms: number): Text => ({
  en: `Node-RED did not answer for ${ms} ms, the timeout of ${module.en}, so the relays that messages switch went to their state "On timeout". Look for a node that keeps Node-RED busy.`,
  zh: `Node-RED 在 ${ms} 毫秒（${module.zh} 的超时时间）内没有应答，因此由消息控制的继电器已执行其“超时动作”。请查找占用 Node-RED 的节点。`,
});

/**
 * A module's timeout is there for a Node-RED that hangs. The plant's own polls keep it from running out, so the plant
 * does what the module would have done. A relay that a block owns is left to that block.
 */
export class FlowsTimeout {
  private hasRunOut = false;
  private switchedOn: readonly string[] = [];

  constructor(private readonly module: LiveModule) {}

  /** @param silentMs for how long Node-RED has not answered */
  follow(silentMs: number): void {
    const timeoutMs = this.module.stored?.watchdogMs ?? 0;
    const hasRunOut = timeoutMs > 0 && silentMs >= timeoutMs;
    if (hasRunOut && !this.hasRunOut) this.runOut(timeoutMs);
    if (!hasRunOut && this.hasRunOut) this.putBack();
    this.hasRunOut = hasRunOut;
  }

  private runOut(timeoutMs: number): void {
    const { module } = this;
    const offs = this.relaysThatGo("off");
    this.switchedOn = this.relaysThatGo("on").filter((id) => module.relays.isOn(id) !== true);
    if (offs.length + this.switchedOn.length > 0) module.say({ level: "warn", text: timedOut(module.name, timeoutMs) });
    this.switch(offs, false);
    this.switch(this.switchedOn, true);
  }

  /** The flow takes them to be off, and may never say so again. Its next command comes after this. */
  private putBack(): void {
    this.switch(this.switchedOn, false);
  }

  /** A flow that only reads a relay, and sets no timeout state for it, never writes to it. */
  private relaysThatGo(state: "on" | "off"): string[] {
    const { module } = this;
    const { relays, settings, stored } = module;
    const isOurs = (id: string): boolean => isCommanded(module, id) || settings.channels[id]?.onTimeout !== undefined;
    return relays.ids.filter((id) => stored?.channels[id]?.onTimeout === state && isOurs(id) && !relays.isGuarded(id));
  }

  /** An "off" that fails is tried again. A module that cannot be reached times out by itself. */
  private switch(ids: readonly string[], on: boolean): void {
    if (ids.length === 0) return;
    this.module.relays.command(new Map(ids.map((id) => [id, on])), { actor: "onTimeout" }).catch(() => undefined);
  }
}
