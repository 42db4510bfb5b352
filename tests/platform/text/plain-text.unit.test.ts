import fc from "fast-check";
import { expect, test } from "vitest";
import { plainText } from "@/server/platform/text/plain-text";

test.each([
  'slope < 2% & "as built"',
  "<Draft>",
  "&amp; &lt;b&gt; &#60; &nbsp",
  "a<b and c>d",
  "if a<b and x=1 then c>d",
  "<Section 3>",

  "<Option B> pier",
  "<Style A> door",
  "x <y",
  "x <b",
  "<somchai@example.com>",
  "<!-- note --> <?x?> </>",
  "two  spaces",
  "แบบก่อสร้างฐานรากอาคาร ระบายน้ำ ที่ ๒ ผู้รับจ้าง",
  "👷‍♀️ site",
])("%s stays as typed, also beside an element", (text) => {
  expect(plainText(text)).toBe(text);
  expect(plainText(`<b>Pier</b> ${text}`)).toBe(`Pier ${text}`);
});

test.each([
  ["<script>alert(1)</script>Pier", "Pier"],
  ["<SCRIPT defer>if (a<b) alert(1)</SCRIPT >Pier", "Pier"],
  ["Pier<script src=x>alert(1)", "Pier"],
  ["<style>p { color: red }</style>Pier", "Pier"],
  ["<img src=x onerror=alert(1)>Pier", "Pier"],
  ['<img alt="a>b<c" onerror=alert(1)>Pier', "Pier"],
  ["<svg/onload=alert(1)>Pier", "Pier"],
  ["<details\nopen\nontoggle = alert(1)>Pier", "Pier"],
  ["<video controls>Pier</video>", "Pier"],
  ['<font color="red">Pier</font><br/>', "Pier"],
  ["<textarea><i>A</i> &amp; B</textarea>", "A &amp; B"],
  ["<option>Pier</option>", "Pier"],
  ["Section <A> and <B>", "Section <A> and <B>"],
  ["Grid <P> to <Q>, <b>north</b>", "Grid <P> to <Q>, north"],
  ["a<b and c>d <b>Pier</b>", "a<b and c>d Pier"],
  ["<scr<b>ipt>alert(1)</scr</b>ipt>Pier", "Pier"],
  ["<scr\u0000ipt>alert(1)</script>Pier", "Pier"],
])("%j loses its elements and becomes %j", (input, expected) => {
  expect(plainText(input)).toBe(expected);
});

test.each([
  ["  Pier\r\n3\tnorth\u2028side ", "Pier 3 north side"],
  ["Pi\u0000\u0001\u001b\u007fer", "Pier"],
  ["plan\u202efdp.exe\u2066", "planfdp.exe"],
  ["a\ud800b", "a\ufffdb"],
  ["cafe\u0301", "caf\u00e9"],
])("%j is tidied to %j", (input, expected) => {
  expect(plainText(input)).toBe(expected);
});

test("any mix of markup gives NFC text that holds no element and does not change a second time", () => {
  const pieces = [
    ..."<<<>>/ =\"'&be\n\u0001\u0301\u0338\u0344\ud800",
    "script",
    "scr",
    "ipt",
    "<b>",
    "</b>",
    "<style>",
    "lt;",
  ];
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 40, size: "max" }), (input) => {
      const text = plainText(input);
      expect(text).not.toMatch(/<\/(b|script|style)>|<script>|\p{Cc}/u);
      expect(text).toBe(text.normalize("NFC").trim());
      expect(plainText(text)).toBe(text);
    }),
    { seed: 1, numRuns: 5000 },
  );
});

const COUNT = 100_000;

test.each([
  ["tags hidden in tags", `${"<".repeat(COUNT / 5)}${"/b>".repeat(COUNT / 5)}`],
  ["nested elements", "<b>".repeat(COUNT / 2) + "</b>".repeat(COUNT / 2)],
  ["nested scripts", "<script/>".repeat(COUNT)],
  ["tags that never end", "<b x ".repeat(COUNT)],
  ["spaces", `<b${" ".repeat(3 * COUNT)}x>`],
  ["combining marks", `a${"\u0301\u0323".repeat(2 * COUNT)}`],
])("a long run of %s does not stall the server", (_kind, input) => {
  const started = performance.now();
  expect(plainText(input)).not.toMatch(/<\/?b>|<script/);
  expect(performance.now() - started).toBeLessThan(5000);
});
