import type { Trouble } from "../../base/fault";
import type { Notice } from "../../base/notice";
import type { Text } from "../../base/text";

/** Why files cannot be written. It is said once, however long it lasts, and so is its end. */
export class LastingFault {
  present: Trouble | undefined;

  constructor(
    private readonly say: (notice: Notice) => void,
    private readonly ended: Text,
  ) {}

  /** @param fault that of the last write, if it had one */
  note(fault: Trouble | undefined): void {
    if (fault && !this.present) this.say({ level: "warn", text: fault.text });
    if (!fault && this.present) this.say({ level: "info", text: this.ended });
    this.present = fault;
  }
}
