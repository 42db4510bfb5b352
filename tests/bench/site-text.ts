import { dictionary } from "@zxcvbn-ts/language-common";

// Invented, model-written text. Each list begins with its commonest words.

const THAI = `การ ของ และ ที่ ใน งาน ให้ ตาม เป็น ได้ มี ก่อสร้าง โครงการ ผู้รับจ้าง สัญญา แบบ เพื่อ จะ โดย กับ ความ ไม่ แล้ว
  ดำเนินการ ตรวจสอบ อนุมัติ พิจารณา เอกสาร บริษัท จำกัด วันที่ เรื่อง เรียน ขอ ส่ง รายงาน วัสดุ คอนกรีต เหล็ก พื้นที่ ระบบ ทดสอบ ผล
  ที่ปรึกษา ควบคุม ติดตั้ง แก้ไข รายละเอียด กำหนด มาตรฐาน ท่าเทียบเรือ อาคาร เสาเข็ม ฐานราก ประชุม แผน ความคืบหน้า ภายใน ระยะเวลา
  ขุดลอก ร่องน้ำ ถมทะเล เขื่อน กันคลื่น ถนน สะพาน ระบายน้ำ ไฟฟ้า ประปา ท่อ บ่อพัก กำแพง คาน พื้น หลังคา ผนัง ประตู รั้ว ลาน
  ตู้สินค้า ปั้นจั่น ราง ยาง กันกระแทก หลักผูกเรือ ทราย หิน ดิน ปูนซีเมนต์ แอสฟัลต์ บดอัด ความหนาแน่น กำลังอัด ตัวอย่าง ห้องปฏิบัติการ
  สำรวจ ระดับ พิกัด หมุด ทรุดตัว รอยร้าว ชำรุด ซ่อมแซม รื้อถอน ขนส่ง เครื่องจักร แรงงาน ความปลอดภัย อุบัติเหตุ สิ่งแวดล้อม ฝุ่น เสียง
  ตะกอน ชุมชน ประมง ร้องเรียน ชดเชย งวด เบิกจ่าย ราคา ปริมาณ เพิ่มเติม เปลี่ยนแปลง ขยายเวลา ค่าปรับ ประกัน ส่งมอบ ตรวจรับ
  คณะกรรมการ วิศวกร สถาปนิก ผู้จัดการ ช่าง ลงนาม สำเนา แนบ อ้างถึง หนังสือ ฉบับ ทราบ โปรด นับถือ ดังกล่าว ทั้งนี้ เนื่องจาก หาก
  ต้อง ควร สามารถ ระหว่าง ก่อน หลัง บริเวณ ด้าน เหนือ ใต้ ตะวันออก ตะวันตก เมตร ตัน ลูกบาศก์ ร้อยละ บาท เดือน สัปดาห์ มกราคม
  กุมภาพันธ์ มีนาคม เมษายน ฝน พายุ น้ำขึ้น น้ำลง เชื่อม สลักเกลียว ทาสี กันสนิม นั่งร้าน ค้ำยัน หล่อ บ่ม เจาะ ตอก น้ำหนัก บรรทุก
  หม้อแปลง สายดิน แสงสว่าง ดับเพลิง เครื่องสูบ บำบัด ศุลกากร รถไฟ คลัง สำนักงาน ใบอนุญาต กฎหมาย คำนวณ ออกแบบ รับรอง คุณภาพ`.split(
  /\s+/,
);

const ENGLISH = `the of and to in for is be shall with on as by contractor works at this that are from concrete drawing
  approval contract engineer please submitted site test report construction design section steel attached
  inspection material specification revised quay wall pile berth request method statement schedule progress
  reinforcement foundation dredging reclamation fender bollard crane rail pavement drainage survey level
  settlement sample strength compaction safety environmental payment variation claim delay extension meeting
  minutes comments consultant employer calculation load bearing capacity breakwater revetment geotextile armour
  container yard substation cable lighting pump manhole culvert formwork curing welding coating anchor tolerance
  certificate supplier delivery defect repair handover commissioning warranty bathymetric turbidity cathodic`.split(
  /\s+/,
);

/** A long tail of real English words, and one of invented Thai names. */
export const RARE_ENGLISH = dictionary["diceware-common"].filter((word) => /^[a-z]{5,}$/.test(word));
const SYLLABLES = `สม ชาย ศรี วง ศักดิ์ พร ทอง สุ วรรณ รัตน์ ชัย กิจ เจริญ มณี พงษ์ วิ ไล นันท์ ธน กุล แสง จันทร์ บุญ มา ประ เสริฐ
  อนันต์ เพชร แก้ว สิริ ภัทร กานต์ ณัฐ วุฒิ อำ ไพ เกียรติ ยศ ดา รุ่ง`.split(/\s+/);
export const RARE_THAI = SYLLABLES.flatMap((a, i) =>
  SYLLABLES.map((b, j) => `${a}${b}${SYLLABLES[(i * 7 + j * 3) % SYLLABLES.length]}`),
);

const VOCABULARY = { th: [...THAI, ...RARE_THAI], en: [...ENGLISH, ...RARE_ENGLISH] };
const KINDS = ["RFA", "RFI", "LET", "DWG", "MOM", "NCR", "TRN"];
const TRADES = ["STR", "MAR", "ELE", "CIV", "GEN"];

function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** By Zipf's law: the nth word comes 1/n times as often as the first. */
function phrase(random, language, length, skip = 0) {
  const words = VOCABULARY[language];
  const pick = () => words[skip + Math.floor((words.length - skip) ** random()) - 1];
  return Array.from({ length }, pick).join(language === "th" ? "" : " ");
}

const languageOf = (index) => (index % 7 < 4 ? "th" : "en");

export function describe(index, contract, turn) {
  const random = randomFrom(index);
  const kind = `${KINDS[Math.floor(random() * KINDS.length)]}-${TRADES[Math.floor(random() * TRADES.length)]}`;
  return {
    number: `PORT3-C${contract}-${kind}-${String(turn).padStart(4, "0")}`,
    title: phrase(random, languageOf(index), 6, 20),
  };
}

/** 160 to 640 words, with quantities among them. A Thai document has some English too. */
export function contentsOf(index) {
  const random = randomFrom(-2 - index);
  const sentence = () =>
    `${phrase(random, random() < 0.15 ? "en" : languageOf(index), 15)} ${Math.floor(20_000 ** random())}`;
  return Array.from({ length: 10 + Math.floor(random() * 31) }, sentence).join("\n");
}

export const QUERIES = {
  common: ["concrete", "the", "drawing", "ก่อสร้าง", "ฐานราก", "ระบายน้ำ", "ผู้รับจ้าง", "fender"],
  rare: [
    ...[900, 2500, 4000, 5500].map((rank) => RARE_ENGLISH[rank]),
    ...[300, 900, 1500].map((rank) => RARE_THAI[rank]),
    "zzyzx",
  ],
  "multi-word": [
    "quay wall",
    '"of the contractor"',
    "dredg*",
    "crane rail settlement",
    "method statement for dredging",
    "เสาเข็ม ทดสอบ",
    "ขออนุมัติแบบก่อสร้าง",
    "ขุดลอก survey",
    "cathodic turbidity warranty",
    `${RARE_ENGLISH[20]} ${RARE_ENGLISH[60]}`,
  ],
  number: ["0001", "RFA-STR-00", "RFA-STR-0001", "PORT3-C2-", "C417-NCR", "0038", "DWG-MAR", "PORT3-C9-RFI-ELE-0012"],
};
