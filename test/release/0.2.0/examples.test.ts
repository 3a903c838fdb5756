import { PanelRig } from "../../support/panel-rig";
import { replay } from "../compare";
import { EXAMPLE_SCENES } from "../scenes/examples";

describe("the examples of release 0.2.0 start with no complaint, and obey their buttons", () => {
  afterEach(PanelRig.stop);
  replay("examples.json", EXAMPLE_SCENES);
});
