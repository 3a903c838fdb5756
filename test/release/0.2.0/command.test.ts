import assert from "node:assert/strict";
import manifest from "../../../package.json";
import { replay } from "../compare";
import { fixture } from "../fixtures";
import { COMMAND_SCENES } from "../scenes/command";

describe("the command of release 0.2.0", () => {
  it("keeps its name", () => {
    const lost = fixture("0.2.0/names.json").commands.filter((name) => !(name in manifest.bin));
    assert.deepEqual(lost, []);
  });

  replay("command.json", COMMAND_SCENES);
});
