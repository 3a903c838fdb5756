import { FlowRig } from "../support/flow-rig";
import { replay } from "./compare";
import { BLOCK_SCENES } from "./scenes/blocks";
import { DEVICE_SCENES } from "./scenes/device";
import { MESSAGE_SCENES } from "./scenes/messages";

describe("the messages of the releases", () => {
  afterEach(FlowRig.stop);
  replay("messages.json", { ...MESSAGE_SCENES, ...BLOCK_SCENES, ...DEVICE_SCENES });
});
