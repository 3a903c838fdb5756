// Where an add-on extends the panels. It registers at its top level, and is asked each time that a panel opens.
import type { Model } from "../../lib/devices/model";
import type { Setting } from "../../lib/tags/settings";
import type { Content } from "./dom";
import type { Form } from "./form";
import type { Tab } from "./tabs";

export const extensions = {
  /** Rows at the end of every block's panel. */
  blockRows: [] as ((form: Form) => Content)[],
  /** What stands beside the name in every tag picker. */
  besideTag: [] as ((form: Form, path: string, field: Setting) => Content)[],
  /** Controls beside the bus panel's port. */
  busPort: [] as ((form: Form) => Content)[],
  /** Tabs after the bus panel's settings. */
  busTabs: [] as ((form: Form) => Tab)[],
  /** Controls above the points of an `rs485-device`. */
  pointTools: [] as ((form: Form) => Content)[],
  /** Tabs after a module panel's own; undefined for a model that the tab does not suit. */
  moduleTabs: [] as ((form: Form, model: Model) => Tab | undefined)[],
};
