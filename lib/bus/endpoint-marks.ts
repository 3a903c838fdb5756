// Mistakes in a host or a port. Only the editor looks for them: the runtime tries whatever it is given.
import { halfWidth, readFields, type Problem } from "../base/fields";
import { quote, type Text } from "../base/text";
import { BUS_DEFAULTS, BUS_FIELDS, endpointName, GATEWAY_FIELDS, SERIAL_FIELDS, type BusSettings } from "./settings";

/** A scheme, a name or address, a TCP port, and a path. All but the second may be missing. */
const WEB_ADDRESS = /^(?:[a-z][a-z\d+.-]*:\/\/)?(?:\[([\da-f:.]+)\]|([^\s:/]+))(?:\s*:\s*(\d*))?(?:\/.*)?$/i;
const IP_V6 = /^[\da-f]*:[\da-f]*:[\da-f:.]*(%.+)?$/i;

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
  const numeric = /^[\d.]+$/.test(host);
  if (numeric ? parts.length === 4 && parts.every((part) => part && Number(part) <= 255) : /^[^\s,;:/\\@]+$/.test(host))
    return undefined;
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

/** The system's name for a port that was typed with stray spaces, a colon, or only a part of its path. */
function meantPort(typed: string): string | undefined {
  const tight = typed.replace(/\s/g, "");
  const [, com] = /^COM[-_]?(\d+):?$/i.exec(tight) ?? [];
  const [, kind, number] = /^(?:\/?dev\/)?tty(USB|ACM|AMA|S)(\d+)$/i.exec(tight) ?? [];
  if (com) return /^COM\d+$/i.test(typed) ? typed : `COM${com}`;
  return kind && `/dev/tty${kind.toUpperCase()}${number}`;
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
  const meant = meantPort(typed) ?? port;
  if (meant === port) return undefined;
  return { en: `No port is called ${shown}. Enter ${meant}.`, zh: `没有名为 ${shown} 的串口。请输入 ${meant}。` };
}

/** Judges the properties of an `rs485-bus` node, also while some are still missing. */
export function endpointMarks(config: Readonly<Record<string, unknown>>): Problem[] {
  const fields = { ...BUS_FIELDS, ...SERIAL_FIELDS, ...GATEWAY_FIELDS };
  const { transport, baudRate, port, host, tcpPort } = { ...BUS_DEFAULTS, ...readFields(fields, config, []) };
  if (transport === "simulator") return [];
  if (transport !== "serial") return host === undefined ? [] : gatewayMarks(host, tcpPort, baudRate);
  const text = port === undefined ? undefined : portError(port);
  return text ? [{ path: "port", text }] : [];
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
