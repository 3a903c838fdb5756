// The row `soak`. The bus and eight live modules run without Node-RED. Each module's inputs count its polls, so any
// reply but the latest shows as a wrong value. A message that is answered with an error is not lost.
import { spawnSync } from "node:child_process";
import { megabytes, ms, percent, table, type Row } from "../report";
import type { Result } from "../soak/soak";
import { isSound } from "../soak/witness";
import { bundled, mastersNode } from "../tools";

const TRANSACTIONS = 1_000_000;

export const soak: Row = {
  title: "A million transactions, 5% of them faulty, in simulated time",
  target: "no wrong value, no lost message, a flat heap",
  async run({ length }) {
    const { stdout, status } = spawnSync(
      mastersNode(),
      ["--expose-gc", bundled("soak/main.ts"), String(TRANSACTIONS * length)],
      { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] },
    );
    if (status !== 0) throw new Error("The long run has failed.");
    const { transactions, faulty, simulatedMs, tally, heapBytes } = JSON.parse(stdout) as Result;
    const print = table("what", "count");
    print("transactions", `${transactions} in ${(simulatedMs / 3_600_000).toFixed(1)} simulated hours`);
    print("faulty", `${faulty} (${percent(faulty / transactions)})`);
    print("wrong values", `${tally.wrongValues} in ${tally.updates} states delivered`);
    print("writes confirmed and not made", `${tally.falseConfirmations} of ${tally.confirmations}`);
    print("relays switched on with no command waiting", `${tally.strayOns} of ${tally.ons}`);
    print("messages unanswered", `${tally.messages - tally.answers} of ${tally.messages}`);
    print("messages answered with an error", tally.errors);
    print("slowest answer", ms(tally.slowestMs, 0));
    print("heap after each tenth", heapBytes.map((bytes) => megabytes(bytes)).join(", "));
    if (!isSound(tally)) process.exitCode = 1;
  },
};
