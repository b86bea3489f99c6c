import { expect, test } from "vitest";
import { columnFormat, formatReport } from "../../src/formats/report.js";

test("facts and columns line up, and an empty table is left out", () => {
  const text = formatReport({
    facts: [
      ["a", "1"],
      ["longer", "2"],
    ],
    tables: [
      { columns: ["none"], rows: [] },
      { columns: ["level", "E"], rows: [["0", "-1.5"]] },
    ],
  });
  expect(text).toBe("a       1\nlonger  2\n\nlevel     E\n    0  -1.5\n");
});

test("numbers keep twelve digits at any scale, and noise around zero has no sign", () => {
  expect(columnFormat(11.3)(-11.228483208428)).toBe("-11.2284832084");
  expect(columnFormat(2)(-1e-16)).toBe("0.00000000000");
  expect(columnFormat(0)(0)).toBe("0.00000000000");
  expect(columnFormat(2e-21)(-1.5e-21)).toBe("-1.50000000000e-21");
  expect(columnFormat(3e30)(3e30)).toBe("3.00000000000e+30");
});
