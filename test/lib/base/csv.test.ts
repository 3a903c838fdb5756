import assert from "node:assert/strict";
import { csvLines } from "../../../lib/base/csv";

describe("CSV", () => {
  it("quotes what needs it, leaves numbers as they are, and ends each line", () => {
    const rows = [['a,"b"', "水位\n高", -1.5, true, null], ["x-1"]];
    assert.equal(csvLines(rows), '"a,""b""","水位\n高",-1.5,true,\r\nx-1\r\n');
    assert.equal(csvLines([]), "");
  });

  it("lets no text become a formula", () => {
    for (const text of ["=1", "+1", "-1", "@SUM(A1)", " =1", "\tx", "＝1", "=1\nx"])
      assert.equal(csvLines([[text]]), `"'${text}"\r\n`);
    assert.equal(csvLines([["a;=1", "a\n=1"]]), `a;'=1,"a\n'=1"\r\n`);
  });
});
