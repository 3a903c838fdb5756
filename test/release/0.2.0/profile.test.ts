import { readProfileFile } from "../../../lib/profiles/profile-file";
import { FlowRig } from "../../support/flow-rig";
import { assertKept, assertWhole } from "../compare";
import { fixture, fixtureBytes } from "../fixtures";
import { readBy } from "../scenes/device";

describe("a profile of release 0.2.0", () => {
  afterEach(FlowRig.stop);

  it("loads whole, and reads the same values from the same registers", async () => {
    const loaded = readProfileFile(fixtureBytes("0.2.0/profile/profile.json"));
    assertWhole(fixture("0.2.0/profile/profile.json"), { format: "rs485-io-profile", version: 1, ...loaded });
    assertKept(fixture("0.2.0/profile/effects.json"), await readBy(loaded));
  });
});
