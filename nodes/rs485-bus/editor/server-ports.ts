// Which ports the computer that runs Node-RED lacks.
import { readBusSettings } from "../../../lib/bus/settings";
import { lacksPort, type DeviceNames } from "../../../lib/transport/device-names";
import type { Form } from "../../editor/form";
import { recheckAll } from "../../editor/recheck";
import { configNodes, type Values } from "../../editor/red";
import { call, mayLook } from "../../setup/editor/api";

/** An answer is good for this long. While a bus lacks its port, the next is then fetched, to see the adapter come. */
const FRESH_MS = 3000;

const openPanels = new Set<Form>();
/** Undefined while there is no answer. */
let known: DeviceNames | undefined;
let isFresh = false;

const isLacking = (port: string): boolean => known !== undefined && lacksPort(known, port);

function awaitsPort(bus: Readonly<Values>): boolean {
  const settings = bus.type === "rs485-bus" ? readBusSettings(bus).settings : undefined;
  return settings?.transport === "serial" && isLacking(settings.port);
}

async function ask(): Promise<void> {
  const before = JSON.stringify(known);
  isFresh = true;
  known = await call<DeviceNames>("GET", "ports/names").catch(() => undefined);
  window.setTimeout(expire, FRESH_MS);
  if (JSON.stringify(known) === before) return;
  recheckAll();
  for (const form of openPanels) form.refresh();
}

function expire(): void {
  const buses = [...configNodes(), ...[...openPanels].map(({ values }) => values)];
  if (buses.some(awaitsPort)) void ask();
  else isFresh = false;
}

/** By the last answer, and false without one. If that is old it asks again, and the marks follow. */
export function serverLacks(port: string): boolean {
  if (!isFresh && mayLook()) void ask();
  return isLacking(port);
}

/** Keeps the marks in a bus's panel up to date until it closes. */
export function followPorts(form: Form): void {
  openPanels.add(form);
  form.closed.on(() => openPanels.delete(form));
}
