import { PanelRig } from "../../support/panel-rig";
import { replay } from "../compare";
import { PANEL_SCENES } from "../scenes/panel";

describe("an io-panel of release 0.2.0", () => {
  afterEach(PanelRig.stop);
  replay("panel.json", PANEL_SCENES);
});
