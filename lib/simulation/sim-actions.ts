// What an `rs485-sim` node does to a simulated module or device.
import { Fault } from "../base/fault";
import type { Text } from "../base/text";
import { PLAIN_REGISTER } from "../devices/converter";
import { shareOfSpan } from "../io/inputs/analog";
import { STATE_WORDS } from "../io/outputs/commands";
import type { LiveModule } from "../io/device/live-module";
import type { ChannelKind } from "../devices/model";
import { FULL_COUNT, isWhole, SimDescribed } from "../simulator";
import type { Simulated } from "./ramps";
import { analogWords, shareOfPayload } from "./sim-analog";
import { numberFor, numberOfPayload, pointWords } from "./sim-points";
import type { SimSettings } from "./sim-settings";
import { simValueOf, type InputValue, type SimValue } from "./sim-value";
import type { Simulation } from "./simulation";

/** Long enough for a module's relays to be seen dropping. */
const POWER_OFF_MS = 500;

export interface SimTarget {
  readonly simulation: Simulation;
  readonly simulated: Simulated;
  readonly module: LiveModule;
  readonly id: string;
  readonly kind: ChannelKind;
}

/** @throws Fault if there is no value */
type Need = <T>(value: T | undefined, wanted: Text) => T;

/** What is said of a value that the input cannot have. */
type Refusal = (quoted: string, wanted: Text) => Fault;

const OF_PAYLOAD: Refusal = (quoted, { en, zh }) =>
  new Fault("bad-command", {
    en: `The payload cannot be ${quoted}. Send ${en}.`,
    zh: `payload 不能是 ${quoted}。请发送 ${zh}。`,
  });

const OF_SETTING: Refusal = (quoted, { en, zh }) =>
  new Fault("bad-setting", {
    en: `The input cannot be ${quoted}. Enter ${en}.`,
    zh: `该输入不能是 ${quoted}。请输入 ${zh}。`,
  });

function needing(payload: SimValue, refusal: Refusal): Need {
  return (value, wanted) => {
    if (value !== undefined) return value;
    throw refusal(payload.quoted, wanted);
  };
}

interface Analog {
  /** From the user's units to what the simulated device deals in. */
  readonly measure: (value: number) => number;
  /** The least change of that which the device shows. It is 0 for a float. */
  readonly step: number;
  readonly set: (payload: SimValue, need: Need) => void;
}

export function analogOf({ simulation, simulated, module, id }: SimTarget): Analog {
  const settings = module.settings.channels[id] ?? {};
  if (simulated instanceof SimDescribed) {
    const point = module.model.description?.points?.find(({ name }) => name === id);
    if (!point || !("format" in point)) throw new Error(`${id} is not a number of ${module.model.name}.`);
    return {
      measure: (value) => numberFor(value, point, settings),
      step: isWhole(point.format) ? 1 : 0,
      set: (payload, need) =>
        simulated.setNumber(id, need(numberOfPayload(payload, point, settings), pointWords(point, settings))),
    };
  }
  const converter = module.model.channels.find((channel) => channel.id === id)?.converter ?? PLAIN_REGISTER;
  // This runs at each step of a ramp, and Node.js 20 is many times slower with two spreads.
  const scaling = { converter, stored: Object.assign({}, module.stored?.channels[id], settings) };
  return {
    measure: (value) => shareOfSpan(value, settings, scaling),
    step: 1 / FULL_COUNT,
    set: (payload, need) =>
      simulation.setAnalog(
        simulated,
        id,
        need(shareOfPayload(payload, settings, scaling), analogWords(settings, scaling)),
      ),
  };
}

function set(target: SimTarget, payload: SimValue, need: Need): void {
  const { simulation, simulated, module, id, kind } = target;
  // What a ramp has added since its last step belongs before this.
  simulation.ramps.step();
  if (kind === "analog") analogOf(target).set(payload, need);
  else simulated.setInput(id, need(payload.state, STATE_WORDS) !== (module.settings.channels[id]?.invert ?? false));
}

/** Sets an input to what a setting says. @throws Fault `bad-setting` */
export function setInput(target: SimTarget, value: InputValue): void {
  const payload = simValueOf(value);
  set(target, payload, needing(payload, OF_SETTING));
}

const initialValues = new WeakMap<Simulated, Map<string, InputValue>>();

/** The same, but only once. So a deploy or a restart does not put a tank's level back. */
export function setInitial(target: SimTarget, value: InputValue): void {
  const given = initialValues.get(target.simulated) ?? new Map<string, InputValue>();
  if (given.get(target.id) === value) return;
  setInput(target, value);
  initialValues.set(target.simulated, given.set(target.id, value));
}

export function press({ simulated, module, id }: SimTarget, ms: number): void {
  simulated.press(id, ms, module.settings.channels[id]?.invert);
}

export function silence({ simulation, simulated }: SimTarget, silent: boolean): void {
  simulated.silent = silent;
  simulation.noteChange(simulated);
}

/**
 * @param owner whose ramp it is
 * @throws Fault `bad-command`
 */
export function applySimAction(
  target: SimTarget,
  { action, pressMs, perSecond }: Omit<SimSettings, "tag">,
  payload: SimValue,
  owner: string,
): void {
  const { simulation, simulated, id } = target;
  const need = needing(payload, OF_PAYLOAD);
  const state = (): boolean => need(payload.state, STATE_WORDS);
  if (action === "press") press(target, pressMs);
  else if (action === "silence") silence(target, state());
  else if (action === "power-cycle") simulated.powerCycle(POWER_OFF_MS);
  else if (action === "set") set(target, payload, need);
  else {
    const { measure } = analogOf(target);
    const rate = payload.number ?? (state() ? perSecond : 0);
    simulation.ramps.set(owner, { module: simulated, id, perSecond: measure(rate) - measure(0) });
  }
}
