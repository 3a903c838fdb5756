import assert from "node:assert/strict";
import { localClock } from "../../../lib/base/time-zone";
import { DAYS, isUpsetBy, scheduleVerdictWords } from "../../../lib/control/engine/schedule";

const WINTER = Date.parse("2027-01-04T07:30Z");

describe("a schedule and the server's time zone", () => {
  const zone = process.env.TZ;
  afterEach(() => (zone === undefined ? delete process.env.TZ : (process.env.TZ = zone)));

  for (const [name, time] of Object.entries({
    UTC: "07:30 UTC",
    "Europe/Berlin": "08:30 UTC+1",
    "Asia/Kolkata": "13:00 UTC+5:30",
    "Pacific/Honolulu": "21:30 UTC-10",
  })) {
    it(`names the time in ${name} while it does not hold`, () => {
      process.env.TZ = name;
      assert.equal(scheduleVerdictWords(false, WINTER).en, `is not now (it is ${time})`);
      assert.equal(scheduleVerdictWords(true, WINTER).en, "is now");
    });
  }

  /** The changes of the clock that upset a period such as `02:00-03:00`. */
  function upsets(period, days = DAYS) {
    const [from, to] = period.split("-");
    const changes = localClock(WINTER).changes.filter((change) => isUpsetBy({ days, from, to }, change));
    return changes.map((change) => `${change.kind} ${new Date(change.from).toISOString().slice(0, 16)}`);
  }

  it("is upset where it begins or ends in the hour that is skipped or repeated", () => {
    process.env.TZ = "Europe/Berlin";
    const both = ["skipped 2027-03-28T02:00", "repeated 2027-10-31T02:00"];
    for (const period of ["02:10-02:20", "02:00-03:00", "02:30-06:00", "22:00-02:01"])
      assert.deepEqual(upsets(period), both, period);
    for (const period of ["22:00-06:00", "02:00-04:00", "01:00-03:00", "01:00-02:00", "03:00-04:00", "00:00-24:00"])
      assert.deepEqual(upsets(period), [], period);
    assert.deepEqual(upsets("02:10-02:20", ["sat"]), []);
    assert.deepEqual(upsets("22:00-02:30", ["sat"]), both);
  });

  it("goes by the zone's own changes, if it has any", () => {
    process.env.TZ = "America/Santiago";
    assert.deepEqual(upsets("23:15-23:45"), ["repeated 2027-04-03T23:00"]);
    process.env.TZ = "Asia/Shanghai";
    assert.deepEqual(localClock(WINTER), { time: "15:30 UTC+8", zone: "Asia/Shanghai", changes: [] });
  });
});
