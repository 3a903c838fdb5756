import type { LiveModule } from "../io/device/live-module";
import { isCommanded } from "../io/device/in-service";
import type { Output } from "../tags/output";

/** Remembers which relays of a module were claimed, to obey `onStop` for those that a deploy leaves unclaimed. */
export class OnStop {
  private readonly before = new WeakMap<Output, { readonly claimed: boolean; readonly onStop: string | undefined }>();

  constructor(private readonly module: LiveModule) {}

  /** Call it after each deploy, once the interlocks stand. A write node or an interlock claims a relay. */
  apply(): void {
    const { settings, relays, claims } = this.module;
    const offs = new Map<string, boolean>();
    for (const channel of relays.channels) {
      const { id } = channel;
      const relay = relays.adopt(channel);
      const before = this.before.get(relay);
      const now = { claimed: isCommanded(this.module, id), onStop: settings.channels[id]?.onStop };
      const left = !now.claimed && (before?.claimed || claims.length === 0);
      if (left && (now.onStop ?? before?.onStop) === "off") offs.set(id, false);
      this.before.set(relay, now);
    }
    // An "off" that fails is tried again, and is logged if the module is removed before it has confirmed it.
    relays.command(offs).catch(() => undefined);
  }
}
