// What a relay does when its master falls silent.
import type { Text } from "../base/text";
import { hasTimeoutAction, type Channel } from "./model";
import type { Parameters } from "./parameters";

const ifItDies = (en: string, zh: string): Text => ({
  en: `If the computer dies, ${en}.`,
  zh: `如果计算机死机，${zh}。`,
});

export function fateUnder(channel: Channel, { watchdogMs, channels }: Parameters): Text {
  const { onTimeout, pulseMs } = channels[channel.id] ?? {};
  if (pulseMs)
    return ifItDies(`it still drops ${pulseMs} ms after it was switched on`, `它仍会在接通 ${pulseMs} 毫秒后自动断开`);
  // Only a described point is marked as writable, and its device may have a timeout that nothing here knows of.
  if (channel.writable)
    return ifItDies(
      "a relay that is on stays on, unless the device has a timeout of its own",
      "已接通的继电器保持接通，除非设备自身设有通讯超时",
    );
  if (!hasTimeoutAction(channel))
    return ifItDies(
      "a relay that is on stays on: this model has no timeout",
      "已接通的继电器保持接通：该型号没有通讯超时功能",
    );
  if (watchdogMs === 0)
    return ifItDies("a relay that is on stays on: no timeout is set", "已接通的继电器保持接通：未设置通讯超时");
  if (onTimeout === "hold") return ifItDies("a relay that is on stays on", "已接通的继电器保持接通");
  if (watchdogMs === undefined || onTimeout === undefined)
    return ifItDies("a relay that is on may stay on", "已接通的继电器可能保持接通");
  return ifItDies(
    `it goes ${onTimeout} after ${watchdogMs} ms`,
    `它在 ${watchdogMs} 毫秒后${onTimeout === "on" ? "接通" : "断开"}`,
  );
}

/** By what the module holds now, and whether the panel would change that. */
export function relayFate(channel: Channel, stored: Parameters | undefined, panel: Parameters): Text {
  const now = fateUnder(channel, stored ?? { channels: {} });
  const later = fateUnder(channel, {
    watchdogMs: panel.watchdogMs ?? stored?.watchdogMs,
    channels: { [channel.id]: { ...stored?.channels[channel.id], ...panel.channels[channel.id] } },
  });
  if (!stored || now.en === later.en) return now;
  return { en: `${now.en} The panel's setting is not in the module yet.`, zh: `${now.zh}面板中的设置尚未写入模块。` };
}
