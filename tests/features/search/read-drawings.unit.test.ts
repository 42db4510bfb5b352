import { expect, test } from "vitest";
import { textOf } from "@/tests/support/read-text";
import { packed, thaiBytes } from "@/tests/support/searchable-files";
import { zip } from "@/tests/support/zip";

const groups = (codePage, ...entities) => [
  ...[
    [0, "SECTION"],
    [2, "HEADER"],
    [9, "$DWGCODEPAGE"],
    [3, codePage],
    [0, "ENDSEC"],
  ],
  ...entities.flat(),
  [0, "EOF"],
];
const asText = (list) => list.map(([code, value]) => `  ${code}\r\n${value}\r\n`).join("");

function asBinary(list, codeOf) {
  const stored = (code, value) => (code === 10 ? Buffer.alloc(8) : code === 70 ? value : thaiBytes(`${value}\0`));
  return packed(
    "AutoCAD Binary DXF\r\n\x1a\0",
    ...list.flatMap(([code, value]) => [codeOf(code), stored(code, value)]),
  );
}

const DRAWING = groups(
  "ANSI_874",
  [
    [0, "TEXT"],
    [8, "LAYER"],
    [10, 0],
    [1, "งบ %%c25 %%uA"],
  ],
  [
    [0, "TEXT"],
    [1, "งบ %%c25 %%uA"],
  ],
  [
    [0, "MTEXT"],
    [3, "{\\fAngsana New|b0;\\H2.5x;Pi"],
    [1, "le}\\P\\LCap\\l\\S1#2;\\U+0E01"],
  ],
  [
    [0, "ATTRIB"],
    [1, "ST-0201"],
    [2, "TAG"],
    [70, 0],
  ],
  [
    [0, "ATTRIB"],
    [1, "invisible"],
    [70, 1],
  ],
  [
    [0, "MULTILEADER"],
    [304, "Weep"],
    [302, "LEADER{"],
    [304, "LEADER_LINE{"],
  ],
  [
    [0, "DIMENSION"],
    [1, "<> TYP."],
    [3, "STYLE"],
  ],
);

test.each([
  ["text", () => thaiBytes(asText(DRAWING))],
  ["UTF-8", () => `999\nMade by hand\n${asText(DRAWING).replace("ANSI_874", "ANSI_1252")}`],
  ["binary", () => asBinary(DRAWING, (code) => code)],
  ["Release 12's binary", () => asBinary(DRAWING, (code) => (code < 255 ? [code] : packed([255], code)))],
])("a DXF in %s gives each visible text once, without its formatting", async (_, make) => {
  expect(await textOf("drawing", make())).toMatchObject({
    ending: "complete",
    text: "งบ Ø25 A | Pile Cap 1/2 ก | ST-0201 | Weep | TYP. |",
  });
});

test("Thai in a DXF that claims the Western code page is read, and Western text stays as it is", async () => {
  const file = asText(
    groups(
      "ANSI_1252",
      [
        [0, "TEXT"],
        [1, "แบบ"],
      ],
      [
        [0, "TEXT"],
        [1, "W"],
      ],
    ),
  );
  const bytes = Buffer.from(thaiBytes(file).toString("latin1").replace("\nW\r", "\nGröße 45°\r"), "latin1");
  expect((await textOf("a.dxf", bytes)).text).toBe("แบบ | Größe 45° |");
});

test("a DXF that breaks off keeps its earlier texts", async () => {
  const file = asText(DRAWING.slice(0, 12));
  expect(await textOf("a.dxf", file)).toMatchObject({ ending: "unreadable", text: "งบ Ø25 A |" });
});

test("an IFC gives its strings without their identifiers, zipped or not", async () => {
  const model = `ISO-10303-21;\n/* it's a comment */
#1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',#2,'\\X2\\0E1C0E190E310E07\\X0\\ W1','Owner''s caf\\X\\E9',$);
#2=IFCLABEL('Owner''s caf\\X\\E9','0f8fad5b-d9cb-469f-a165-70867728950e','Gr\\S\\vn\ne');`;
  const text = "ผนัง W1 | Owner's café | Gröne |";
  expect(await textOf("a.ifc", model)).toMatchObject({ ending: "complete", text });
  expect((await textOf("a.ifczip", zip({ "a.ifc": model }))).parts).toContainEqual(
    expect.objectContaining({ within: "a.ifc", text: expect.stringContaining("ผนัง W1") }),
  );
});
