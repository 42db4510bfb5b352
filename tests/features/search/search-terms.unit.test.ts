import fc from "fast-check";
import { expect, test } from "vitest";
import { BLOCK_SLOTS, blockOf, packSlots, SlotSet } from "@/server/features/search/index/slots";
import { contentTermsOfWord, termsOfContents } from "@/server/features/search/text/content-terms";
import { descriptionTermsOfWord, termsOfDescription } from "@/server/features/search/text/description";
import { fold } from "@/server/features/search/text/fold";

function holds(text, word) {
  const terms = new Set(termsOfContents(fold(text)));
  const wanted = contentTermsOfWord(fold(word));
  return wanted.length > 0 && wanted.every((term) => terms.has(term));
}

test.each([
  ["แบบก่อสร้างฐานรากอาคาร", "ฐานราก"],
  ["แบบก่อสร้างฐานรากอาคาร", "สร้าง"],
  ["แบบก\uf70aอสร\uf70bาง", "ก่อสร้าง"],
  ["ป\uf710\uf714นจั่น", "ปั้นจั่น"],
  ["ระบายน\u0e4d\u0e49า", "ระบายน้ำ"],
  ["ระบายน\u0e49\u0e4dา", "ระบายน้ำ"],
  ["ระบายน\uf711\uf714า", "น้ำ"],
  ["ระบายน้ าและท างาน", "ทำงาน"],
  ["ระบายน้ำา", "ระบายน้ำ"],
  ["พื้นท\u0e48\u0e35", "พื้นที่"],
  ["พื้นท \u0e35\u0e48", "พื้นที่"],
  ["เเบบ", "แบบ"],
  ["งานฐาน\nราก", "ฐานราก"],
  ["ฐาน\u200bราก", "ฐานราก"],
  ["ปี๒๕๖๗", "2567"],
  ["ท่าF1ใหม่", "f1"],
  ["CAFÉ Façade", "facade"],
  ["cafe", "Café"],
  ["Straße", "STRASSE"],
  ["ﬁnal ﬂoor", "floor"],
  ["rein-\nforcement", "reinforcement"],
  ["rein\u00adforcement", "reinforcement"],
  ["see PORT3‑C2‑RFA‑STR‑0001.", "rfa-str-0001"],
  ["港口工程图纸", "工程"],
])("contents %j hold %j", (text, word) => expect(holds(text, word)).toBe(true));

test.each([
  ["ข่าว", "ข้าว"],
  ["ข้าว", "ขาว"],
  ["เสาเข็ม", "สา"],
  ["น้ำ", "น้า"],
  ["defender", "fender"],
  ["RFA-STR-0002 and LET-0001", "RFA-STR-0001"],
])("contents %j do not hold %j", (text, word) => expect(holds(text, word)).toBe(false));

test("the terms of format 1 stay as they are", () => {
  expect([...termsOfContents(fold("Pile-7 เสาเข็ม"))]).toEqual([
    "pile",
    "7",
    "pile-7",
    "เสา",
    "เข็",
    "ม",
    "เสาเข็",
    "เข็ม",
    "เสาเข็ม",
  ]);
  expect(packSlots([0, 129, 16_383]).toString("hex")).toBe("80008101bf7f");
});

test("every part of a description's word has only terms that the description has", () => {
  const word = fc.string({ unit: fc.constantFrom(..."ab01-กเา้🏗"), minLength: 2 });
  fc.assert(
    fc.property(word, fc.nat(10), fc.nat(10), (whole, start, length) => {
      const terms = termsOfDescription(`x ${whole}\ny`);
      return descriptionTermsOfWord(whole.slice(start, start + length)).every((term) => terms.has(term));
    }),
  );
});

test("packed slots come back as they were", () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(3 * BLOCK_SLOTS - 1)), (slots) => {
      const set = SlotSet.none(3);
      for (const slot of slots) set.addPacked(blockOf(slot), packSlots([slot]));
      expect(set.list(slots.length)).toEqual(slots.toSorted((a, b) => a - b));
      expect(set.list(slots.length - 1)).toBeUndefined();
    }),
  );
});
