import { Fault } from "../../../lib/base/fault";
import { isVariable } from "../../../lib/base/fields";
import { BUS_DEFAULTS, BUS_FIELDS, GATEWAY_FIELDS, SERIAL_FIELDS } from "../../../lib/bus/settings";
import { addressField } from "../../../lib/io/device/settings";
import type { Model } from "../../../lib/devices/model";
import type { LeaseState } from "../../../lib/commissioning/lease-state";
import { RED, textOf, type EditorNode, type Form, type Values } from "../../editor";
import { call, mayWrite, READ_ONLY, Refusal } from "./api";
import { Repeater } from "./repeater";

const RENEW_MS = 3000;
const BUS_KEYS = ["name", ...Object.keys({ ...BUS_FIELDS, ...SERIAL_FIELDS, ...GATEWAY_FIELDS })];

const unset = (en: string, zh: string): Fault => new Fault("bad-setting", { en, zh });

/** The bus of a module's panel, as the editor holds it. */
export const busNodeOf = (form: Form): EditorNode | undefined => RED.nodes.node(String(form.values.bus)) ?? undefined;

export const isGateway = (bus: Readonly<Values>): boolean => textOf(bus.transport).includes("tcp");

/** Differs for two sets of a bus's values that lead to different wires, or to one wire in different ways. */
export function connectionOf(bus: Readonly<Values> = {}): string {
  const transport = textOf(bus.transport) || BUS_DEFAULTS.transport;
  // A serial port is scanned at any baud rate and parity, and a gateway only at its own.
  const keys = isGateway(bus) ? [...Object.keys(GATEWAY_FIELDS), "baudRate", "parity"] : ["port"];
  return JSON.stringify([transport, ...keys.map((key) => textOf(bus[key]).trim())]);
}

/** @throws Fault */
export function addressIn(form: Form, model: Model): number {
  const address = addressField(model).parse(form.values.address);
  if (!busNodeOf(form)) throw unset("Choose a bus on the Node tab first.", "请先在“节点”选项卡中选择总线。");
  if (isVariable(form.values.address))
    throw unset(
      "The address is a variable, which the editor cannot resolve. Enter its number to use this tab.",
      "地址是变量，编辑器无法解析。请输入具体数字后再使用此选项卡。",
    );
  if (address === undefined)
    throw unset("Enter the module's address on the Node tab first.", "请先在“节点”选项卡中输入模块的地址。");
  return address;
}

export const modulePath = (model: Model, address: number): string =>
  `modules/${encodeURIComponent(model.name)}/${address}`;

/**
 * One panel's lease of its bus. It begins with the first request, follows the bus's settings, and ends with the panel.
 */
export class PanelLease {
  private static readonly byForm = new WeakMap<Form, PanelLease>();
  /** As of the last renewal. */
  state: LeaseState | undefined;
  private held: { readonly key: string; readonly id: Promise<string> } | undefined;
  private closed = false;
  private readonly renewal = new Repeater(RENEW_MS, async () => {
    const { held } = this;
    await held?.id
      .then(async (id) => (this.state = await call<LeaseState>("GET", `loans/${id}`)))
      .catch((error: unknown) => this.dropIfGone(held, error));
  });

  private constructor(private readonly form: Form) {
    form.closed.on(() => {
      this.closed = true;
      void this.end();
    });
  }

  static of(form: Form): PanelLease {
    const lease = PanelLease.byForm.get(form) ?? new PanelLease(form);
    PanelLease.byForm.set(form, lease);
    return lease;
  }

  /**
   * If the lease has run out, as when the computer slept, the server has not acted on the request. The lease is then
   * opened anew.
   */
  async call<T>(method: "GET" | "POST" | "DELETE", path: string, body?: object, again = true): Promise<T> {
    const held = this.hold();
    try {
      return await call<T>(method, [`loans/${await held.id}`, path].filter(Boolean).join("/"), body);
    } catch (error) {
      if (this.dropIfGone(held, error) && again) return this.call(method, path, body, false);
      throw error;
    }
  }

  private hold(): NonNullable<PanelLease["held"]> {
    if (this.closed || !mayWrite()) throw new Fault("cancelled", READ_ONLY);
    const { form } = this;
    const source: Readonly<Values> | undefined =
      form.node.type === "rs485-bus" ? { ...form.values, id: form.node.id } : busNodeOf(form);
    const bus = Object.fromEntries(["id", ...BUS_KEYS].map((key) => [key, source?.[key]]));
    const key = JSON.stringify(bus);
    if (this.held?.key === key) return this.held;
    const id = this.end().then(async () => {
      const opened = await call<LeaseState & { id: string }>("POST", "loans", bus);
      this.state = opened;
      return opened.id;
    });
    const held = { key, id };
    this.held = held;
    id.catch(() => this.held === held && this.forget());
    this.renewal.set(true);
    return held;
  }

  private dropIfGone(held: PanelLease["held"], error: unknown): boolean {
    const gone = error instanceof Refusal && error.status === 404;
    if (gone && this.held === held) this.forget();
    return gone;
  }

  private forget(): void {
    this.held = undefined;
    this.state = undefined;
    this.renewal.set(false);
  }

  /** Gives the bus back, which also ends a scan. If this does not arrive, the lease runs out by itself. */
  async end(): Promise<void> {
    const { held } = this;
    this.forget();
    await held?.id.then((id) => call("DELETE", `loans/${id}`)).catch(() => undefined);
  }
}
