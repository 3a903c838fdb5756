// Gives an NKWOD module another address or baud rate, and finds it again.
import { sleep, waitWhile } from "../base/clock";
import { asFault, Fault } from "../base/fault";
import { lineName, type Parity } from "../base/line";
import type { Text } from "../base/text";
import type { Bus } from "../bus/bus";
import { ExceptionFault, garbled, nameOf, noReply, outcomeUnknown } from "../bus/faults";
import { modelConflict } from "../io/device/faults";
import type { LiveBus } from "../io/device/live-bus";
import { EXCEPTION } from "../modbus/describe";
import type { Request } from "../modbus/request";
import type { Channel, Model } from "../devices/model";
import { drivenAt, refuseIfInterlocked } from "../io/device/in-service";
import { OFF_RETRY_MS, type UnsentOffs } from "../io/outputs/unsent-offs";
import { underTest } from "./module-session";
import { identityOf, lineWrite, READ_IDENTITY, type Identity, type LineSetting } from "./nkwod";
import { KNOCK, probe, type Manner, type Spot } from "./probe";

const MANNER: Manner = { priority: "read", retries: 1, insist: true };
const EEPROM_MS = 300;
/** A module may restart to take its new setting. */
const SEARCHES = { count: 3, pauseMs: 500 };
/** Long enough for the next try of an owed "off". */
const OFFS_MS = OFF_RETRY_MS + 2000;

export interface LineChange {
  readonly model: Model;
  readonly from: LineSetting;
  readonly to: LineSetting;
}

export interface LineChanged {
  /** The module holds the new setting, and takes it up when its power is next cycled. */
  readonly needsRestart: boolean;
  /** Where it answers now. */
  readonly answersAt: LineSetting;
}

const same = (a: LineSetting, b: LineSetting): boolean => a.address === b.address && a.baudRate === b.baudRate;
const whoIs = ({ model, from }: LineChange): Text => nameOf({ model: model.name, address: from.address });
const idsOf = (relays: readonly Channel[]): string => [...new Set(relays.map(({ id }) => id))].join(", ");

/** At another baud rate than the bus's, it is not the module that nodes and panels reach at its address. */
const isReached = ({ bus }: LiveBus, { from }: LineChange): boolean => from.baudRate === bus.settings.baudRate;

/** Running nodes lose the module until the next deploy, and could then switch nothing off. */
function refuseIfInService(live: LiveBus, change: LineChange): void {
  const { model, from, to } = change;
  const rival = drivenAt(live, to.address).find((module) => module.model !== model);
  if (rival) throw new Fault("address-in-use", modelConflict(to.address, [rival.model.name, model.name]).text);
  if (!isReached(live, change)) return;
  for (const module of drivenAt(live, from.address)) {
    refuseIfInterlocked(module);
    const on = idsOf(module.relays.channels.filter(({ id }) => module.relays.pending(id) ?? module.valueAt(id)));
    if (!on) continue;
    throw new Fault("blocked", {
      en: `${module.name.en} has ${on} on, and the running flow could not switch it off after the change. Switch it off first.`,
      zh: `${module.name.zh} 的 ${on} 处于接通状态，更改后运行中的流程将无法断开它。请先断开。`,
    });
  }
}

function owedOffs(live: LiveBus, unsentOffs: UnsentOffs, change: LineChange): Channel[] {
  return isReached(live, change) ? unsentOffs.owedTo(live, { model: change.model, address: change.from.address }) : [];
}

/** An "off" that is owed now, or when a panel closes, would go to the old address for ever. */
function refuseIfOffIsDue(live: LiveBus, unsentOffs: UnsentOffs, change: LineChange): void {
  const who = whoIs(change);
  const owed = idsOf(owedOffs(live, unsentOffs, change));
  if (owed) {
    throw new Fault("blocked", {
      en: `${who.en} has not confirmed the "off" for ${owed}, so nothing was changed. Check its wiring, and try again.`,
      zh: `${who.zh} 尚未确认 ${owed} 的“断开”命令，因此未作任何更改。请检查其接线，然后重试。`,
    });
  }
  const module = isReached(live, change) && live.find(change.model, change.from.address);
  const tested = module && idsOf(underTest(module));
  if (!tested) return;
  throw new Fault("blocked", {
    en: `${who.en} has ${tested} on from a Live tab, so nothing was changed. Switch it off there, or close that panel.`,
    zh: `${who.zh} 的 ${tested} 已在“实时”选项卡中接通，因此未作任何更改。请在该处将其断开，或关闭该面板。`,
  });
}

async function confirmModel(bus: Bus, change: LineChange): Promise<Identity> {
  const { model, from } = change;
  const spot = { ...from, parity: model.parity };
  const heard = await probe(bus, spot, READ_IDENTITY, MANNER);
  const profile = { model: model.name, address: from.address };
  if (heard === "silent") throw noReply(profile, spot, []);
  if (heard === "garbled") throw garbled(profile, spot);
  const identity = heard === "refused" ? undefined : identityOf(heard);
  if (identity?.model === model) return identity;
  throw new Fault("conflict", {
    en: `The device at address ${from.address} is no ${model.name}, so nothing was changed. Scan the bus to see what it is.`,
    zh: `地址 ${from.address} 上的设备不是 ${model.name}，因此未作任何更改。请扫描总线以确认其型号。`,
  });
}

/** An address is taken by a device of either parity, at the new baud rate or at the bus's own. */
async function refuseIfTaken(bus: Bus, { model, from, to }: LineChange): Promise<void> {
  const parities: Parity[] = bus.devices.viaGateway ? [model.parity] : ["none", "even"];
  const spots = [...new Set([to.baudRate, bus.settings.baudRate])].flatMap((baudRate) =>
    parities.map((parity): Spot => ({ address: to.address, baudRate, parity })),
  );
  for (const spot of spots.filter((candidate) => !same(candidate, from))) {
    const heard = await probe(bus, spot, KNOCK, MANNER).catch((error: unknown) => {
      // A parity that the port cannot set hides no device that this bus could ever reach.
      if (asFault(error).code === "line-unsupported" && spot.parity !== model.parity) return "silent";
      throw error;
    });
    if (heard === "silent") continue;
    throw new Fault("address-in-use", {
      en: `Another device answers at address ${spot.address} (${lineName(spot)}), so nothing was changed. Choose a free address.`,
      zh: `地址 ${spot.address}（${lineName(spot)}）上已有其他设备应答，因此未作任何更改。请选择空闲的地址。`,
    });
  }
}

/** The reply may come from the new address, or not at all. The search that follows shows what happened. */
async function write(live: LiveBus, unsentOffs: UnsentOffs, change: LineChange, request: Request): Promise<void> {
  const { bus } = live;
  const device = bus.devices.deviceFor({
    address: change.from.address,
    line: { baudRate: change.from.baudRate, parity: change.model.parity },
    pings: change.model.pings,
  });
  const checked = (): Request => {
    refuseIfInService(live, change);
    refuseIfOffIsDue(live, unsentOffs, change);
    return request;
  };
  try {
    await bus.submit(device, {
      priority: "write",
      once: true,
      extraMs: EEPROM_MS,
      expiresAt: bus.clock.now() + 2000,
      request: checked,
    }).result;
  } catch (error) {
    if (
      error instanceof ExceptionFault
        ? error.exception !== EXCEPTION.stillWorking
        : asFault(error).code !== "outcome-unknown"
    )
      throw error;
  }
}

async function search(bus: Bus, change: LineChange, serial: number): Promise<LineChanged> {
  const { model, from, to } = change;
  const places = [to, from, { ...from, address: to.address }, { ...to, address: from.address }].filter(
    (place, index, all) => all.findIndex((other) => same(other, place)) === index,
  );
  const who = whoIs(change);
  for (let round = 0; round < SEARCHES.count; round++) {
    for (const place of places) {
      const heard = await probe(bus, { ...place, parity: model.parity }, READ_IDENTITY, MANNER).catch(
        (error: unknown) => Promise.reject(outcomeUnknown(asFault(error))),
      );
      const identity = heard instanceof Uint8Array ? identityOf(heard) : undefined;
      if (identity?.serial !== serial) continue;
      if (same(identity.stored, to)) return { needsRestart: !same(place, to), answersAt: place };
      throw new Fault("bad-parameter", {
        en: `${who.en} did not store the new setting. It answers at address ${place.address} and ${place.baudRate} baud. Try again.`,
        zh: `${who.zh} 未保存新的设置，目前以地址 ${place.address}、波特率 ${place.baudRate} 应答。请重试。`,
      });
    }
    await sleep(bus.clock, SEARCHES.pauseMs);
  }
  throw new Fault("outcome-unknown", {
    en: `${who.en} now answers neither at its new setting nor at its old one. Cycle its power, then scan at all baud rates.`,
    zh: `${who.zh} 在新、旧设置下均无应答。请给模块重新上电，然后以全部波特率扫描。`,
  });
}

/** Rejects with a `Fault`. Nothing was written unless its code is `outcome-unknown` or `bad-parameter`. */
export async function changeLine(live: LiveBus, unsentOffs: UnsentOffs, change: LineChange): Promise<LineChanged> {
  const { bus } = live;
  if (bus.devices.viaGateway && change.to.baudRate !== bus.settings.baudRate) {
    throw new Fault("line-unsupported", {
      en: "A gateway could not follow the module to another baud rate. Change the module's baud rate on a serial adapter.",
      zh: "网关无法随模块切换波特率。请通过串口转换器更改模块的波特率。",
    });
  }
  refuseIfInService(live, change);
  const { stored, serial } = await confirmModel(bus, change);
  await waitWhile(bus.clock, () => owedOffs(live, unsentOffs, change).length > 0, OFFS_MS);
  await refuseIfTaken(bus, change);
  const request = lineWrite(stored, change.to);
  if (request) await write(live, unsentOffs, change, request);
  return search(bus, change, serial);
}
