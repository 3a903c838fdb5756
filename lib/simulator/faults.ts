import { Fault } from "../base/fault";
import { quote, type Text } from "../base/text";

export const TERMINAL_KINDS = {
  input: { en: "digital input", zh: "数字量输入" },
  analog: { en: "analog input", zh: "模拟量输入" },
  relay: { en: "relay", zh: "继电器" },
} as const satisfies Record<string, Text>;

export function noSuchTerminal(model: string, kind: Text, id: string, known: readonly string[]): Fault {
  const list = known.join(", ");
  return new Fault("bad-command", {
    en: `The simulated ${model} has no ${kind.en} ${quote(id)}. ${list ? `Use one of ${list}.` : "It has none at all."}`,
    zh: `模拟的 ${model} 没有${kind.zh} ${quote(id)}。${list ? `请使用 ${list} 之一。` : "该型号没有此类端子。"}`,
  });
}

export function notASignal(value: number): Fault {
  return new Fault("bad-command", {
    en: `${quote(value)} is not an analog signal. Give a finite number.`,
    zh: `${quote(value)} 不是有效的模拟量信号。请给出一个有限的数值。`,
  });
}

export function notStored(model: string, register: number): Fault {
  return new Fault("bad-request", {
    en: `Register ${register} of the simulated ${model} is not a stored one. Set inputs and relays by their terminals.`,
    zh: `模拟的 ${model} 的寄存器 ${register} 不是存储型寄存器。输入和继电器请通过端子设置。`,
  });
}

export function unplugged(): Fault {
  return new Fault("port-lost", {
    en: "The simulated adapter is unplugged or closed. Plug it in again.",
    zh: "模拟的适配器已拔出或已关闭。请重新插入。",
  });
}

export function lineIsFixed(): Fault {
  return new Fault("line-unsupported", {
    en: "The simulated adapter cannot change its parity or baud rate while it is open. Use one adapter for each setting.",
    zh: "模拟的适配器在打开后无法更改校验位或波特率。请为每种设置各用一个适配器。",
  });
}
