// Mistakes in a host or a port. Only the editor looks for them: the runtime tries whatever it is given.
import { halfWidth, readFields, type Problem } from "../base/fields";
import { quote, type Text } from "../base/text";
import { BUS_DEFAULTS, BUS_FIELDS, endpointName, GATEWAY_FIELDS, SERIAL_FIELDS, type BusSettings } from "./settings";

/** A scheme, a name or address, a TCP port, and a path. All but the second may be missing. */
const WEB_ADDRESS = /^(?:[a-z][a-z\d+.-]*:\/\/)?(?:\[([\da-f:.]+)\]|([^\s:/]+))(?:\s*:\s*(\d*))?(?:\/.*)?$/i;
const IP_V6 = /^[\da-f]*:[\da-f]*:[\da-f:.]*(%.+)?$/i;

const isNumber = (part: string): boolean => /^\d+$/.test(part);

/** Puts right the letters that look like digits. */
const asDigits = (text: string): string => text.replace(/o/gi, "0").replace(/[Il]/g, "1");

const isAddress = (parts: readonly string[]): boolean =>
  parts.length === 4 && parts.every((part) => isNumber(part) && Number(part) <= 255);

/** A name may hold numbers, as `10.20.plant` does. One that is mostly numbers and ends in no word is a mistyped address. */
function isName(parts: readonly string[]): boolean {
  const numbers = parts.filter(isNumber).length;
  const endsInWord = /^(?!x+$)\p{L}[\p{L}_-]/iu.test(parts.at(-1) ?? "");
  const isMistyped = numbers >= Math.min(parts.length, 2) && !endsInWord;
  return !isMistyped && parts.every((part) => /^[\p{L}\p{M}\p{N}_-]+$/u.test(part));
}

function hostError(host: string): Text | undefined {
  if (IP_V6.test(host)) return undefined;
  const shown = quote(host);
  const [, bracketed, name = bracketed, tcpPort] = WEB_ADDRESS.exec(host) ?? [];
  if (name !== undefined && name !== host) {
    const rest = tcpPort ? { en: `, and ${tcpPort} as the TCP port`, zh: `，并将 TCP 端口设为 ${tcpPort}` } : undefined;
    return {
      en: `The host ${shown} holds more than a name or an IP address. Enter ${name} here${rest?.en ?? ""}.`,
      zh: `主机 ${shown} 含有主机名或 IP 地址以外的内容。请在此处填写 ${name}${rest?.zh ?? ""}。`,
    };
  }
  const parts = host.replace(/\.$/, "").split(".");
  if (isAddress(parts)) return undefined;
  const digits = parts.map(asDigits);
  if (isAddress(digits))
    return {
      en: `The host ${shown} has a letter in place of a digit. Enter ${digits.join(".")}.`,
      zh: `主机 ${shown} 中有数字被误写成了字母。请输入 ${digits.join(".")}。`,
    };
  if (isName(parts)) return undefined;
  return {
    en: `The host ${shown} is no name and no whole IP address. Enter four numbers from 0 to 255, such as 192.168.1.20.`,
    zh: `主机 ${shown} 既不是主机名，也不是完整的 IP 地址。请输入四个 0 到 255 之间的数，例如 192.168.1.20。`,
  };
}

function gatewayMarks(host: string, tcpPort: number | undefined, baudRate: number): Problem[] {
  const marks: Problem[] = [];
  const error = hostError(host);
  const unpadded = host.replace(/\b0+(?=\d)/g, "");
  if (error) marks.push({ path: "host", text: error });
  else if (/^[\d.]+$/.test(host) && unpadded !== host) {
    const text = {
      en: `A leading zero can make ${host} mean another address: 010 is read as 8. Enter ${unpadded}.`,
      zh: `前导零可能使 ${host} 变成另一个地址：010 会被读作 8。请输入 ${unpadded}。`,
    };
    marks.push({ path: "host", text, warning: true });
  }
  if (tcpPort === baudRate) {
    const text = {
      en: `The TCP port ${tcpPort} is the same as the baud rate. Enter the gateway's own port, often 502.`,
      zh: `TCP 端口 ${tcpPort} 与波特率相同。请输入网关监听的端口，通常为 502。`,
    };
    marks.push({ path: "tcpPort", text, warning: true });
  }
  return marks;
}

const COM_PORT = /^C[O0]M[-_]?([\dO]+):?$/i;
/** `/dev/USB0` is not among these, nor `/dev/com1` among those above, since a user may have made such a link. */
const TTY_PORT = /^(?:\/?(?:dev\/?)?tty|\/?)(USB|ACM|AMA|S)([\dO]+):?$/i;
/** A port, and a baud rate with whatever follows, as other programs take them: `COM3:9600,n,8,1`. */
const WITH_SETTINGS = /^(.*?\d)(?:\s*[,;:@]\s*|\s+)(?:baud=)?\d{3,6}(?:[\s,;-].*)?$/i;

/** The system's name for a port that was mistyped, cut short, or copied with what stood around it. */
function meantPort(typed: string): string | undefined {
  if (/^COM\d+$/i.test(typed)) return typed;
  const [, inBrackets] = /^[^/]*\((COM\d+)\)$/i.exec(typed) ?? [];
  const tight = (inBrackets ?? typed).replace(/[\s"'“”‘’]|[,;.]$/g, "").replaceAll("\\", "/");
  const [, com] = COM_PORT.exec(tight) ?? [];
  const [, kind, number] = TTY_PORT.exec(tight) ?? [];
  if (com) return `COM${asDigits(com)}`;
  if (kind && number) return `/dev/tty${kind.toUpperCase()}${asDigits(number)}`;
  const [, underDev] = /^(?:dev\/)?((?:serial\d|serial\/|pts\/|tty\.|cu\.).*)$/.exec(typed) ?? [];
  return underDev && `/dev/${underDev}`;
}

function portError(port: string): Text | undefined {
  const typed = halfWidth(port);
  const shown = quote(port);
  if (/^\d+$/.test(typed))
    return {
      en: `The port ${shown} is only a number. Enter a device, such as /dev/ttyUSB0 or COM3. The baud rate goes below.`,
      zh: `串口 ${shown} 只是一个数字。请输入设备名，例如 /dev/ttyUSB0 或 COM3。波特率在下方设置。`,
    };
  if (/^(\w+:\/\/|\d+\.\d+\.\d+)/.test(typed))
    return {
      en: `The port ${shown} is a network address. Choose a gateway as the connection, and enter it as the host.`,
      zh: `串口 ${shown} 是网络地址。请将连接方式选为网关，并将其填入“主机”。`,
    };
  const [, device] = WITH_SETTINGS.exec(typed) ?? [];
  const alone = device && (meantPort(device) ?? (/^\/dev\/\w+$/.test(device) ? device : undefined));
  if (alone)
    return {
      en: `The port ${shown} holds more than a device. Enter ${alone} here. The baud rate and the parity go below.`,
      zh: `串口 ${shown} 含有设备名以外的内容。请在此处填写 ${alone}，波特率和校验位在下方设置。`,
    };
  const meant = meantPort(typed) ?? port;
  if (meant === port) return undefined;
  return { en: `No port is called ${shown}. Enter ${meant}.`, zh: `没有名为 ${shown} 的串口。请输入 ${meant}。` };
}

function absentPort(port: string): Problem {
  const text = {
    en: `Node-RED's computer has no port ${quote(port)} now. Plug the adapter in, or pick a port from the list. In Docker, pass it with --device.`,
    zh: `运行 Node-RED 的计算机上目前没有串口 ${quote(port)}。请插入转换器，或从列表中选择串口。如使用 Docker，请用 --device 映射该串口。`,
  };
  return { path: "port", text, warning: true };
}

/**
 * Judges the properties of an `rs485-bus` node, also while some are still missing.
 * @param isAbsent whether the server is known to lack a port
 */
export function endpointMarks(
  config: Readonly<Record<string, unknown>>,
  isAbsent: (port: string) => boolean,
): Problem[] {
  const fields = { ...BUS_FIELDS, ...SERIAL_FIELDS, ...GATEWAY_FIELDS };
  const { transport, baudRate, port, host, tcpPort } = { ...BUS_DEFAULTS, ...readFields(fields, config, []) };
  if (transport === "simulator") return [];
  if (transport !== "serial") return host === undefined ? [] : gatewayMarks(host, tcpPort, baudRate);
  if (port === undefined) return [];
  const text = portError(port);
  if (text) return [{ path: "port", text }];
  return isAbsent(port) ? [absentPort(port)] : [];
}

/** Windows ignores case in a port's name, and so does every system in a host's. */
const wiresOf = (bus: BusSettings): string =>
  bus.transport === "serial" ? bus.port.replace(/^(\\\\\.\\)?COM/i, "COM") : endpointName(bus).toLowerCase();

/**
 * What is wrong with running both buses, if they are on one port or gateway. The runtime refuses the second, unless
 * they reach the gateway in different ways; then it has two masters.
 */
export function sharedWiresMark(bus: BusSettings, other: BusSettings): Problem | undefined {
  if (bus.transport === "simulator" || other.transport === "simulator" || wiresOf(bus) !== wiresOf(other))
    return undefined;
  const wires = endpointName(bus);
  const name = quote(other.name);
  const text = {
    en: `The bus ${name} is on ${wires} too. Use one bus for all modules on these wires, and delete the other.`,
    zh: `总线 ${name} 也使用 ${wires}。同一线路上的所有模块请选用同一条总线，并删除另一条。`,
  };
  if (bus.transport === "serial") return { path: "port", text };
  return { path: "host", text, warning: bus.transport !== other.transport || wires !== endpointName(other) };
}
