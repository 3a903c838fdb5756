// Which device each row is about. A row that leaves that out goes on with the device above it.
import { words } from "../base/fields";
import { modelTitle } from "../base/model-title";
import type { Model } from "../devices/model";
import { addressField } from "../io/device/settings";
import type { RowCells } from "./cells";
import { MODEL_FIELD } from "./terminals";
import { labelKey } from "./vocabulary";

export interface ListedDevice {
  readonly row: number;
  readonly model: Model;
  readonly address: number;
  readonly bus: string;
}

export interface Whereabouts {
  readonly device: ListedDevice;
  readonly station: string;
}

const LABEL = words({ en: "Name", zh: "名称" }, 200);

export class DeviceRows {
  private readonly devices = new Map<string, ListedDevice>();
  private readonly spellings = new Map<string, string>();
  /** Null after a row whose device was refused. The rows that go on with it have nothing to add to that. */
  private above: Whereabouts | null | undefined;

  next(cells: RowCells): Whereabouts | undefined {
    const goesOn = cells.text("model") === "" && cells.text("address") === "";
    if (goesOn && this.above === null) return undefined;
    const found = this.read(cells, this.above ?? undefined);
    this.above = found ?? null;
    return found;
  }

  /** As the list first spells it, so that `Room１` and `room1` are not two stations. */
  private label(cells: RowCells, column: "bus" | "station"): string | undefined {
    const typed = cells.value(column, LABEL);
    if (typed === undefined) return undefined;
    const key = `${column} ${labelKey(typed)}`;
    if (!this.spellings.has(key)) this.spellings.set(key, typed);
    return this.spellings.get(key);
  }

  private read(cells: RowCells, above: Whereabouts | undefined): Whereabouts | undefined {
    const model = cells.text("model") === "" && above ? above.device.model : cells.value("model", MODEL_FIELD);
    if (!model) return undefined;
    const alike = model === above?.device.model ? above.device : undefined;
    const address = cells.text("address") === "" && alike ? alike.address : cells.value("address", addressField(model));
    const bus = this.label(cells, "bus");
    const station = this.label(cells, "station");
    if (address === undefined || cells.bad) return undefined;
    if (above && alike?.address === address && (bus ?? alike.bus) === alike.bus)
      return { device: alike, station: station ?? above.station };
    const key = `${address} ${bus ?? ""}`;
    const known = this.devices.get(key);
    // A new device is not taken to be of the model above it.
    if (cells.text("model") === "") return known ? { device: known, station: station ?? "" } : missingModel(cells);
    if (known && known.model !== model) {
      const title = modelTitle(known.model.name);
      return cells.refuse("address", {
        en: `Address ${address} is that of the ${title.en} in row ${known.row}. Give each device on a bus its own address.`,
        zh: `地址 ${address} 已属于第 ${known.row} 行的 ${title.zh}。同一总线上的每台设备须使用不同的地址。`,
      });
    }
    const device = known ?? { row: cells.row, model, address, bus: bus ?? "" };
    this.devices.set(key, device);
    return { device, station: station ?? "" };
  }
}

function missingModel(cells: RowCells): undefined {
  cells.value("model", MODEL_FIELD);
  return undefined;
}
