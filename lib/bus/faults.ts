// What the bus tells people when a transaction fails.
import { modelTitle } from "../base/model-title";
import { Fault } from "../base/fault";
import { lineName, type Line } from "../base/line";
import { joinTexts, type Text } from "../base/text";
import { describeException } from "../modbus/describe";
import type { WrongField } from "../modbus/sound-frames";
import type { Profile } from "./profile";

const REMEDIES = {
  busy: { en: "Try again later.", zh: "请稍后重试。" },
  "failure-or-noise": {
    en: "A gateway such as mbusd says the same of a reply that noise has damaged. Check the device, and the wiring and termination behind the gateway.",
    zh: "mbusd 等网关在应答被干扰损坏时也会返回此异常。请检查设备，以及网关后面的接线和终端电阻。",
  },
};

function remedyForRefusal({ model, pings }: Profile): Text {
  return model && pings
    ? { en: `Check that the model at this address is really ${model}.`, zh: `请确认该地址上的模块确实是 ${model}。` }
    : {
        en: "Check the function, the register and the value against the device's manual.",
        zh: "请对照设备手册检查功能码、寄存器和数值。",
      };
}

/** The device itself refused a request, and so is alive. */
export class ExceptionFault extends Fault {
  constructor(
    profile: Profile,
    readonly exception: number,
    readonly kind: "refusal" | "busy" | "failure-or-noise" = "refusal",
  ) {
    const who = nameOf(profile);
    const what = describeException(exception);
    const remedy = kind === "refusal" ? remedyForRefusal(profile) : REMEDIES[kind];
    super(
      kind === "busy" ? "busy" : "exception",
      joinTexts([{ en: `${who.en} answered with ${what.en}.`, zh: `${who.zh} 返回${what.zh}。` }, remedy]),
    );
  }
}

export function nameOf({ model, address }: Profile): Text {
  return model
    ? { en: `${model} at address ${address}`, zh: `${modelTitle(model).zh}（地址 ${address}）` }
    : { en: `Address ${address}`, zh: `地址 ${address}` };
}

export function noReply(profile: Profile, line: Line, hints: readonly Text[]): Fault {
  const who = nameOf(profile);
  return new Fault(
    "timeout",
    joinTexts([
      {
        en: `${who.en} does not answer at ${lineName(line)}. Check its power, address and baud rate, and the A and B wires.`,
        zh: `${who.zh} 在 ${lineName(line)} 下无应答。请检查其电源、地址、波特率以及 A、B 接线。`,
      },
      ...hints,
    ]),
  );
}

export function garbled(profile: Profile, line: Line): Fault {
  const who = nameOf(profile);
  return new Fault("bad-frame", {
    en: `${who.en} gives no sound reply at ${lineName(line)}, only garbled bytes. Check the wiring, the termination and the baud rate, and that no two modules share the address.`,
    zh: `${who.zh} 在 ${lineName(line)} 下没有正确的应答，只有乱码。请检查接线、终端电阻和波特率，并确认没有两个模块使用同一地址。`,
  });
}

export function wrongReply(profile: Profile, { name, found, expected }: WrongField): Fault {
  const who = nameOf(profile);
  return new Fault("bad-frame", {
    en:
      `${who.en}: a reply came undamaged, but its ${name.en} is ${found} instead of ${expected}. Check the request ` +
      "against the device's manual, that the reply timeout is long enough, and that there is no second master.",
    zh:
      `${who.zh}：收到的应答完好，但其${name.zh}是 ${found}，而不是 ${expected}。` +
      "请对照设备手册检查请求，并确认应答超时足够长、总线上没有第二个主站。",
  });
}

export function gatewayFault(profile: Profile): Fault {
  return new Fault("gateway-fault", {
    en: `The gateway has no path to address ${profile.address} (exception 0A). Check its serial settings and its routing of unit ids.`,
    zh: `网关没有通往地址 ${profile.address} 的路径（异常 0A）。请检查网关的串口设置和单元号路由。`,
  });
}

export function outcomeUnknown(cause: Fault): Fault {
  return new Fault(
    "outcome-unknown",
    joinTexts([
      {
        en: "The write went out and was not confirmed, so its outcome is unknown. Read the state before you rely on it.",
        zh: "写入已发出但未得到确认，结果未知。请先读取状态再作判断。",
      },
      cause.text,
    ]),
  );
}

export function expired(): Fault {
  return new Fault("expired", {
    en: "The request could not be sent in time, and will not be sent late. Send fewer, poll less often or raise the baud rate.",
    zh: "请求未能及时发出，也不会延后发送。请减少请求、降低轮询频率或提高波特率。",
  });
}

/** For a command that can start a relay, and has taken too long from Node-RED to the plant. */
export function lateOnItsWay(): Fault {
  return new Fault("expired", {
    en: "The command was held up by a deploy or a busy computer, and nothing is started late. Send it again if it is still wanted.",
    zh: "命令因部署或计算机繁忙而延误，不会延后启动任何设备。如仍需要，请重新发送。",
  });
}

export function cancelled(): Fault {
  return new Fault("cancelled", {
    en: "The request was cancelled by a deploy or a shutdown. Send it again if it is still wanted.",
    zh: "请求因部署或停机而取消。如仍需要，请重新发送。",
  });
}

export function fixedLine(line: Line): Fault {
  return new Fault("line-unsupported", {
    en: `A gateway cannot be switched to ${lineName(line)} from here. Set the line in the gateway itself, and the same baud rate in the bus.`,
    zh: `无法从这里将网关切换到 ${lineName(line)}。请在网关中设置线路参数，并在总线中设置相同的波特率。`,
  });
}
