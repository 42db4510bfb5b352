import type { sampleFiles } from "./sample-files";

export interface InventedDocument {
  number: string;
  title: string;
  type: string;
  tags: string[];
  /** The username of whoever files it, for their organization. */
  by: string;
  contract?: string;
  recipients: string[];
  internal?: boolean;
  /** Each revision has a file of each. PDF and DXF take no Thai. */
  formats: (keyof typeof sampleFiles)[];
  /** The label and text of each, oldest first. */
  revisions: [label: string, text: string][];
  /** What happens to it afterwards. */
  later?: "tagged" | "trashed";
  /** What its last revision is, if not simply current. */
  last?: "draft" | "withdrawn";
}

const fromCon1 = { by: "con1.editor", contract: "C1", recipients: ["CONS"] };
const fromCon2 = { by: "con2.editor", contract: "C2", recipients: ["CONS"] };

export const inventedDocuments: InventedDocument[] = [
  {
    number: "PORT3-SPEC-0001",
    title: "General specification for marine concrete",
    type: "SPEC",
    tags: ["concrete"],
    by: "owner.manager",
    recipients: ["CONS", "CON1", "CON2"],
    formats: ["pdf"],
    revisions: [
      ["0", "Concrete in the splash zone has 75 mm of cover."],
      ["1", "Cover is 75 mm. Chloride tests are due at 28 days."],
    ],
  },
  {
    ...fromCon1,
    number: "PORT3-C1-DWG-0210",
    title: "Quay wall plan, berths 1 to 4",
    type: "DRAWING",
    tags: ["quay wall", "structure"],
    formats: ["pdf", "dxf"],
    later: "tagged",
    revisions: [
      ["A", "Bollards stand at 25 m centres."],
      ["B", "Bollards stand at 20 m centres, after comments."],
      ["0", "Issued for construction, with bollards at 20 m centres."],
    ],
  },
  {
    ...fromCon1,
    number: "PORT3-C1-MS-0004",
    title: "Method statement for dredging the basin",
    type: "METHOD",
    tags: ["dredging", "environment"],
    formats: ["pdf", "docx"],
    revisions: [
      ["A", "A cutter suction dredger works behind a silt curtain."],
      ["B", "Turbidity is measured twice a day outside the silt curtain."],
      ["C", "Dredging stops when the current passes two knots."],
    ],
    last: "draft",
  },
  {
    ...fromCon1,
    number: "PORT3-C1-CALC-0012",
    title: "Pile capacity, berths 1 to 4",
    type: "CALC",
    tags: ["piling", "structure"],
    formats: ["pdf"],
    revisions: [["A", "Each 800 mm spun pile carries a working load of 2,400 kN."]],
  },
  {
    ...fromCon1,
    number: "PORT3-C1-EST-0002",
    title: "Cost estimate for extra piles",
    type: "ESTIMATE",
    tags: ["piling", "cost"],
    recipients: [],
    internal: true,
    formats: ["pdf"],
    revisions: [["0", "Twelve extra piles need nine more days of the barge."]],
  },
  {
    ...fromCon2,
    number: "PORT3-C2-RFA-MAR-0007",
    title: "Fender system, berth F1",
    type: "RFA",
    tags: ["fenders"],
    formats: ["pdf"],
    later: "tagged",
    revisions: [
      ["A", "Cone fenders are proposed, with steel frontal panels."],
      ["B", "The panels now have polyethylene facing pads."],
    ],
  },
  {
    ...fromCon2,
    number: "สมช.-0001",
    title: "ขออนุมัติแบบก่อสร้างฐานรากอาคารสำนักงาน",
    type: "LETTER",
    tags: ["ฐานราก", "อาคาร"],
    formats: ["docx"],
    revisions: [
      ["0", "ผู้รับจ้างขอส่งแบบฐานรากและระบบระบายน้ำเพื่อพิจารณาอนุมัติ"],
      ["1", "แก้ไขระดับท่อระบายน้ำตามความเห็นของที่ปรึกษาแล้ว"],
    ],
  },
  {
    ...fromCon2,
    number: "PORT3-C2-DR-0031",
    title: "รายงานประจำวัน งานเทคอนกรีตพื้นลาน",
    type: "REPORT",
    tags: ["concrete"],
    formats: ["txt"],
    revisions: [["0", "เทคอนกรีต 120 ลูกบาศก์เมตร หยุดงานช่วงบ่ายเนื่องจากฝนตกหนัก"]],
  },
  {
    ...fromCon2,
    number: "PORT3-C2-DR-0031-COPY",
    title: "รายงานประจำวัน (ส่งซ้ำ)",
    type: "REPORT",
    tags: [],
    formats: ["txt"],
    later: "trashed",
    revisions: [["0", "สำเนาที่ส่งซ้ำโดยไม่ได้ตั้งใจ"]],
  },
  {
    number: "012",
    title: "รายงานการประชุมประจำสัปดาห์",
    type: "MOM",
    tags: ["ประชุม"],
    by: "cons.control",
    contract: "C1",
    recipients: ["OWNER", "CON1"],
    formats: ["docx"],
    revisions: [["0", "งานตอกเสาเข็มแล้วเสร็จร้อยละ 60 ที่ประชุมขอให้เร่งงานขุดลอกก่อนฤดูมรสุม"]],
  },
  {
    number: "PORT3-C1-NCR-0003",
    title: "Honeycombing in the cope beam, bay 7",
    type: "NCR",
    tags: ["concrete", "quay wall"],
    by: "cons.contract",
    contract: "C1",
    recipients: ["CON1"],
    formats: ["pdf"],
    revisions: [
      ["0", "Cut back to sound concrete and repair with approved mortar."],
      ["1", "Agenda of the weekly site meeting."],
    ],
    last: "withdrawn",
  },
  {
    number: "PORT3-MPR-0006",
    title: "Monthly progress report",
    type: "REPORT",
    tags: ["progress"],
    by: "cons.control",
    recipients: ["OWNER"],
    formats: ["pdf"],
    revisions: [["0", "Piling is two weeks ahead. Dredging waits for its permit."]],
  },
];
