import type { Text } from "../../../lib/base/text";
import type { Channel } from "../../../lib/models/model";
import type { Parameters } from "../../../lib/models/parameters";

const HOLDS = { en: "If the computer dies, it stays as it is", zh: "电脑故障时，它保持原状态" };

function fateUnder({ id, stored: fields }: Channel, { watchdogMs, channels }: Parameters): Text {
  const { onTimeout, pulseMs } = channels[id] ?? {};
  if (pulseMs) return { en: `If the computer dies, it still drops ${pulseMs} ms after it was switched on.`, zh: `电脑故障时，它仍会在接通 ${pulseMs} 毫秒后自动断开。` };
  if (!("onTimeout" in fields)) return { en: `${HOLDS.en}, even if that is on.`, zh: `${HOLDS.zh}，接通的也不会断开。` };
  if (watchdogMs === 0) return { en: `${HOLDS.en}: no timeout is set.`, zh: `${HOLDS.zh}：未设置通讯超时。` };
  if (onTimeout === "hold") return { en: `${HOLDS.en}.`, zh: `${HOLDS.zh}。` };
  if (watchdogMs === undefined || onTimeout === undefined) return { en: "What it does if the computer dies is not known.", zh: "尚不清楚电脑故障时它会如何动作。" };
  return { en: `If the computer dies, it goes ${onTimeout} after ${watchdogMs} ms.`, zh: `电脑故障时，它在 ${watchdogMs} 毫秒后${onTimeout === "on" ? "接通" : "断开"}。` };
}

/** What a relay does when its master falls silent, by what the module holds now, and whether the panel would change that. */
export function relayFate(channel: Channel, stored: Parameters | undefined, panel: Parameters): Text {
  const now = fateUnder(channel, stored ?? { channels: {} });
  const later = fateUnder(channel, { watchdogMs: panel.watchdogMs ?? stored?.watchdogMs, channels: { [channel.id]: { ...stored?.channels[channel.id], ...panel.channels[channel.id] } } });
  if (!stored || now.en === later.en) return now;
  return { en: `${now.en} The panel's setting is not in the module yet.`, zh: `${now.zh}面板中的设置尚未写入模块。` };
}
