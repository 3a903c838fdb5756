import { asFault, Fault } from "../../base/fault";
import { settingsFault } from "../../base/fields";
import type { Notice } from "../../base/notice";
import type { Text } from "../../base/text";
import { ExceptionFault } from "../../bus/faults";
import { EXCEPTION } from "../../modbus/describe";
import type { Driver, Model, StoredParameters } from "../../devices/model";
import type { Parameters } from "../../devices/parameters";
import { CHANGED_BY_HAND, notStored, READ_BACK_DIFFERS } from "./faults";
import type { CycleAsk } from "./poller";
import type { ModuleSettings } from "./settings";
import { watchdogProblems } from "./settings-rules";

/** A write to EEPROM may keep a module busy for this long. */
const EEPROM_MS = 300;
const WRITE_TRIES = 3;

/** The part of `settings` that the module itself stores. */
export function storedPart(model: Model, settings: Parameters): Parameters {
  const channels = model.channels.map(
    ({ id, stored }) =>
      [
        id,
        Object.fromEntries(
          Object.entries(settings.channels[id] ?? {}).filter(([key, value]) => key in stored && value !== undefined),
        ),
      ] as const,
  );
  return {
    watchdogMs: settings.watchdogMs,
    channels: Object.fromEntries(channels.filter(([, values]) => Object.keys(values).length > 0)),
  };
}

/** Makes a module hold the parameters that its nodes ask for, with as few writes to its EEPROM as can be. */
export class ParameterSync {
  /** As last read. Undefined until then, and for a module that will not tell. */
  stored: Parameters | undefined;
  /** Why the module does not hold what is asked for. */
  problem: Fault | undefined;
  /** The parameters must be compared before the next read. */
  due = true;
  comparing = false;
  private wanted: Parameters = { channels: {} };
  private needed = false;
  /** A write did not hold. It is not repeated before the next deploy, since EEPROM wears out. */
  private givenUp: Fault | undefined;

  constructor(
    private readonly model: Model,
    private readonly name: Text,
    private readonly say: (notice: Notice) => void,
  ) {}

  want(settings: ModuleSettings): void {
    const wanted = storedPart(this.model, settings);
    this.due ||= this.problem !== undefined || JSON.stringify(wanted) !== JSON.stringify(this.wanted);
    this.wanted = wanted;
    this.needed =
      wanted.watchdogMs !== undefined ||
      Object.keys(wanted.channels).length > 0 ||
      Object.values(settings.channels).some((channel) => channel?.min !== undefined);
    this.givenUp = undefined;
  }

  /** The user is writing parameters from the editor. They are not overwritten before the next deploy. */
  overruled(): void {
    this.givenUp = notStored(this.name, CHANGED_BY_HAND);
    this.due = true;
  }

  /** Why `relay` would not behave as asked if it were switched on. */
  whyNotAsConfigured(relay: string): Fault | undefined {
    if (!this.problem) return undefined;
    const wanted = this.wanted.channels[relay] ?? {};
    const stored = new Map(Object.entries(this.stored?.channels[relay] ?? {}));
    const timeoutHolds =
      Boolean(this.stored?.watchdogMs) &&
      this.stored?.watchdogMs === (this.wanted.watchdogMs ?? this.stored?.watchdogMs);
    const holds =
      Object.entries(wanted).every(([key, value]) => stored.get(key) === value) &&
      (timeoutHolds || (wanted.onTimeout ?? "hold") === "hold");
    return holds ? undefined : this.problem;
  }

  /** Rejects only when the module cannot be reached. Anything else becomes `problem`. */
  async compare(driver: Driver, ask: CycleAsk): Promise<void> {
    const { wanted } = this;
    this.due = false;
    this.comparing = true;
    try {
      const stored = await this.read(driver, ask);
      if (stored && this.givenUp && stored.writesFor(wanted).length > 0) throw this.givenUp;
      if (stored) await this.write(driver, ask, stored, wanted);
      const problems = watchdogProblems(
        this.model,
        { ...wanted, watchdogMs: undefined, quirks: {} },
        this.stored?.watchdogMs,
      );
      this.report(problems.length > 0 ? settingsFault(problems) : undefined);
    } catch (error) {
      const fault = asFault(error);
      if (!["exception", "bad-parameter", "order-unknown"].includes(fault.code)) {
        this.due = true;
        throw fault;
      }
      if (fault.code === "bad-parameter" && wanted === this.wanted) this.givenUp = fault;
      this.report(fault.code !== "exception" ? fault : this.needed ? notStored(this.name, fault.text) : undefined);
    } finally {
      this.comparing = false;
    }
  }

  async read(driver: Driver, ask: CycleAsk): Promise<StoredParameters | undefined> {
    const stored = await driver.readParameters?.(ask);
    this.stored = stored?.values;
    return stored;
  }

  /**
   * Writes what differs, and reads it back.
   * @returns how many writes that took
   */
  async write(
    driver: Driver,
    ask: CycleAsk,
    stored: StoredParameters,
    wanted: Parameters,
    tries = WRITE_TRIES,
  ): Promise<number> {
    const writes = stored.writesFor(wanted);
    if (writes.length === 0) return 0;
    let refusal: Fault | undefined;
    try {
      for (const request of writes) await ask(request, { once: true, extraMs: EEPROM_MS }).catch(unlessStillWorking);
    } catch (error) {
      if (!(error instanceof Fault) || !["exception", "outcome-unknown"].includes(error.code)) throw error;
      refusal = error;
    }
    const after = await this.read(driver, ask);
    const left = after?.writesFor(wanted).length ?? 0;
    // After a lost reply, the read-back shows how far the writes came. The rest is still to do.
    if (after && refusal?.code === "outcome-unknown" && left > 0 && tries > 1)
      return writes.length - left + (await this.write(driver, ask, after, wanted, tries - 1));
    if (left > 0) throw notStored(this.name, refusal?.text ?? READ_BACK_DIFFERS);
    this.say({
      level: "info",
      text: {
        en: `${this.name.en}: parameters written and read back. Some may apply only at the next start, so cycle its power to make sure.`,
        zh: `${this.name.zh}：参数已写入并回读确认。部分参数可能在下次启动后才生效，请重新上电以确保生效。`,
      },
    });
    return writes.length;
  }

  private report(problem: Fault | undefined): void {
    if (problem && problem.message !== this.problem?.message) this.say({ level: "error", text: problem.text });
    this.problem = problem;
  }
}

/** Exception 5 means that the write was accepted. The read-back shows whether it held. */
function unlessStillWorking(error: unknown): void {
  if (!(error instanceof ExceptionFault && error.exception === EXCEPTION.stillWorking)) throw error;
}
