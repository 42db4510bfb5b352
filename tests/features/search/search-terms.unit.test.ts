import fc from "fast-check";
import { expect, test } from "vitest";
import { BLOCK_SLOTS, blockOf, packSlots, SlotSet } from "@/server/features/search/index/slots";
import { parseQuery } from "@/server/features/search/query/parse-query";
import { snippetOfContents } from "@/server/features/search/query/snippet";
import { termsOfContents } from "@/server/features/search/text/content-terms";
import { descriptionTermsOfWord, termsOfDescription } from "@/server/features/search/text/description";
import { foldInPlace } from "@/server/features/search/text/fold";
import { tidy } from "@/server/features/search/text/tidy";

/** As a search asks: the index, and then the text. What the text holds, the index must never miss. */
function holds(text, query) {
  const terms = new Set(termsOfContents(tidy(text)));
  return parseQuery(query).every(({ termSets, find }) => {
    const isInText = find(foldInPlace(tidy(text))).length > 0;
    return isInText && termSets.some((some) => some.every((term) => terms.has(term)));
  });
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
  ["テストメールです", "メール"],
  ["한국어 문서", "문서"],
  ["Причал номер", "причал"],
  ["the mooring\ndolphin", '"mooring dolphin"'],
  ["mooring (dolphin)", "“mooring dolphin”"],
  ["mooring dolphin", '"mooring dolphin'],
  ["mooring dolphin", "mooring - dolphin?"],
  ["mooring dolphins", "dolph*"],
  ["mooring dolphins", '"mooring dol*"'],
  ["see QW-ST-7315.", '"QW-ST-7315"'],
  ["see QW-ST-7315.", "(QW-ST-7315),"],
  ["see QW-ST-7315.", "QW-ST-73*"],
  ["see QW-RFI-\n0347", "QW-RFI-0347"],
  ["ref. CONS/\n2024/17", "CONS/2024/17"],
  ["geotextiles", "geotextile"],
  ["one geotextile", "geotextiles"],
  ["quantities and trenches", "quantity trench"],
  ["the contractor's", "contractor"],
  ["they aren’t", "aren't"],
  ["INV670415", "670415"],
  ["INV-670415", "INV670415"],
  ["THB 4,750,000.00", "4750000"],
  ["4750000 |", "4,750,000"],
  ["8642000.5 |", "8,642,000.50"],
  ["8,642,000.50", "8642000.5"],
  ["๔,๗๕๐,๐๐๐ บาท", "4750000"],
  ["ที่ อบ ๐๐๓๓.๐๐๑.๐๙/๓๒๙๑๔", "0033.001.09/32914"],
  ["R&D at 5% ø16", "R&D 5% o16"],
  ["พ.ศ. ๒๕๖๗", "พ.ศ.2567"],
  ["งบประมำณรำยจ่ำย", "งบประมาณ"],
  ["งบประมำณรำยจ่ำย", "รายจ่าย"],
  ["ที่ตาบลบางพระ", "ตำบล"],
  ["เรื่องส้าคัญ", "สำคัญ"],
  ["ตาบล", "ตำบล"],
  ["ส้าคัญ", "สำคัญ"],
  ["สาเนาถูกต้อง", "สำเนา"],
  ["ผู้อานวยการ", "อำนวย"],
  ["แผนงำนกำรจัดกำร", "งาน"],
  ["เรื่องส่าคัญ", "สำคัญ"],
  ["การทางานของ", "ทำงาน"],
  ["ระดับต่้า", "ต่ำ"],
  ["รวมทัÊงสิÊน", "ทั้งสิ้น"],
  ["พืÊนทีÉ", "พื้นที่"],
  ["การดาเนินงาน ระดับ น้า ลง", "น้ำ"],
  ["ตามค้าสั่งที่", "คำสั่ง"],
  ["ขอน้าส่งเอกสาร", "นำส่ง"],
  ["ท่อระบายน ้าคอนกรีต", "ระบายน้ำ"],
  ["น้ำ และน้าท่วม", "น้ำท่วม"],
  ["beam 300×600", "300×600"],
  ["see QW-RFI- 0347", "QW-RFI-0347"],
  ["คค ๐๗๐๒.๓/ ๑๒๓๔", "0702.3/1234"],
  ["4750000", "฿4,750,000"],
  ["two tranches", "tranche"],
  ["one tranche", "tranches"],
  ["𠮷野家 𠮷田", "𠮷田"],
  ["แผนการ ก่อสร้าง", '"แผนการก่อสร้าง"'],
])("contents %j hold %j", (text, word) => expect(holds(text, word)).toBe(true));

test.each([
  ["ข่าว", "ข้าว"],
  ["ข้าว", "ขาว"],
  ["เสาเข็ม", "สา"],
  ["น้ำ", "น้า"],
  ["น้า", "น้ำ"],
  ["ราคาของวัสดุ", "คำขอ"],
  ["การค้าของไทย", "คำขอ"],
  ["ทาสี", "ทำสี"],
  ["จำนวนเงิน", "จาน"],
  ["ตารางเมตร", "ตำรา"],
  ["แผนการเงิน การก่อสร้าง", "แผนการก่อสร้าง"],
  ["750 piles, 4 cranes and 12,000 bolts", "4,750,000"],
  ["4,750,000.50", "4,750,000.00"],
  ["47500001", "4750000"],
  ["clause 1.1", "1.10"],
  ["1/5", "1.5"],
  ["dolphin mooring", '"mooring dolphin"'],
  ["mooring of a dolphin", '"mooring dolphin"'],
  ["mooring dolphins", '"mooring dolphin"'],
  ["dolphin", "dolph"],
  ["adolph", "dolph*"],
  ["bearing", "bear"],
  ["anything", ".*"],
  ["เวลาดับไฟ", "ลำดับ"],
  [`${"การวางราคา ".repeat(10)}เส้นทางและท่าเรือ`, "ทำ"],
  ["4,750,000,000", "4,750,000"],
  ["4,750,000", "750,000"],
  // Were these both a word and a gap between words, the pattern would try each way of dividing them.
  [`x ${"〇".repeat(100)}`, `"${"〇 ".repeat(30)}x"`],
  ["defender", "fender"],
  ["RFA-STR-0002 and LET-0001", "RFA-STR-0001"],
])("contents %j do not hold %j", (text, word) => expect(holds(text, word)).toBe(false));

test.each(["p.le", "pi.*e", "p[a-z]le", "(p|q)ile", "pilx?e", "\\w{4}"])("%s is no pattern", (query) => {
  const finds = (text) => parseQuery(`"${query}"`).every(({ find }) => find(foldInPlace(text)).length > 0);
  expect([finds("pile"), finds(query)]).toEqual([false, true]);
});

test("any query is understood, and a plain one finds itself", () => {
  const unit = fc.oneof(
    fc.constantFrom(...'ab10,.-/ *"()[]\\|$^+?กเาำ้ßİ'),
    fc.string({ unit: "binary", maxLength: 1 }),
  );
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 30 }), (query) => {
      const text = tidy(query);
      expect(foldInPlace(text)).toHaveLength(text.length);
      for (const { find } of parseQuery(query)) find(foldInPlace(text));
    }),
    { numRuns: 500 },
  );
  fc.assert(
    fc.property(fc.stringMatching(/^[a-s0-9]{1,6}([-./, ][a-s0-9]{1,6}){0,4}$/), (text) => holds(`x ${text} y`, text)),
  );
});

test("a snippet shows where the most words meet, and marks them as the file spells them", () => {
  const text = tidy(
    `Pile first. ${"Filler words here. ".repeat(30)}The CAFÉ\npiles <b> cost 4,750,000. ${"More. ".repeat(60)}`,
  );
  const { snippet, marks } = snippetOfContents(text, parseQuery("pile cafe 4750000"));
  expect(marks.map(({ start, end }) => snippet.slice(start, end))).toEqual(["CAFÉ", "piles", "4,750,000"]);
  expect(snippet).toMatch(/^…(Filler|words|here).* The CAFÉ piles <b> cost .*More\.…$/);
  expect(snippet.length).toBeLessThan(185);
});

test("the terms of format 2 stay as they are", () => {
  expect([...termsOfContents("Piles-7 น้ำลง 1,200")].join(" ")).toBe(
    "pile 7 pile-7 piles* pil* 1 200 200* 1200 120* น้า ล ง น้าล ลง น้าลง",
  );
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
