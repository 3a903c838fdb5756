import { FlowRig } from "../support/flow-rig";
import { replay } from "./compare";
import { ROUTE_SCENES } from "./scenes/routes";

describe("the routes of the releases", () => {
  afterEach(FlowRig.stop);
  replay("routes.json", ROUTE_SCENES);
});
