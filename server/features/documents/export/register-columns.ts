import type { ColumnSpec } from "@/server/platform/tables/table";

/** The export writes these columns in this order, each under its first English or first Thai spelling. */
export const registerColumns = {
  number: {
    headers: [
      ...["Number", "Doc No", "Document No", "Document number", "Doc number", "Drawing No"],
      ...["เลขที่เอกสาร", "เอกสารเลขที่", "เลขที่", "เลขที่หนังสือ", "หมายเลขเอกสาร", "รหัสเอกสาร"],
    ],
    otherHeaders: [
      ...[
        "Drawing number",
        "Dwg No",
        "Drg No",
        "Letter No",
        "Letter number",
        "Letter ref",
        "Corr No",
        "Correspondence No",
      ],
      ...[
        "Correspondence number",
        "Document ID",
        "Doc ID",
        "Document code",
        "Document ref",
        "Doc ref",
        "Our ref",
        "Report No",
      ],
      ...["RFI No", "RFA No", "NCR No", "Submittal No", "Memo No", "Ref No", "Reference No", "Reference number"],
      ...["เลขที่แบบ", "แบบเลขที่", "หมายเลขแบบ", "รหัสแบบ", "หนังสือเลขที่", "เลขหนังสือ", "เลขเอกสาร", "หนังสือที่", "ที่"],
      "Reference",
    ],
    required: true,
    identifies: true,
    keepsDash: true,
    label: true,
  },
  title: {
    headers: ["Title", "Subject", "Document title", "Document name", "เรื่อง", "ชื่อเรื่อง", "ชื่อเอกสาร", "หัวข้อ"],
    otherHeaders: [
      ...[
        "Drawing title",
        "Dwg title",
        "Drawing name",
        "Doc title",
        "Sheet title",
        "Letter subject",
        "Document description",
        "Description",
      ],
      ...["ชื่อแบบ", "ชื่อหนังสือ", "หัวเรื่อง", "รายการเอกสาร", "รายการ", "รายละเอียด"],
    ],
    required: true,
    keepsDash: true,
  },
  date: {
    headers: [
      ...["Date", "Document date", "Doc date", "Issue date", "Date issued", "Issued"],
      ...["วันที่", "วันที่ออก", "ลงวันที่", "วันที่เอกสาร", "วันที่ออกเอกสาร"],
    ],
    otherHeaders: [
      ...[
        "Date of issue",
        "Issued date",
        "Letter date",
        "Date of letter",
        "Drawing date",
        "Dated",
        "Date sent",
        "Sent date",
      ],
      ...["วันที่หนังสือ", "วันที่ออกหนังสือ", "วันเดือนปี", "ว/ด/ป", "วันที่ส่ง"],
    ],
    date: true,
  },
  originator: {
    headers: ["From", "From org", "Originator", "Sender", "Issued by", "จาก", "ผู้ส่ง", "ผู้ออกเอกสาร"],
    otherHeaders: ["Sent by", "From company", "From organization", "หน่วยงานผู้ส่ง", "หน่วยงานเจ้าของเรื่อง"],
  },
  recipients: {
    headers: ["To", "To org", "Recipients", "Recipient", "ถึง", "ผู้รับ", "เรียน"],
    otherHeaders: [
      "Sent to",
      "Issued to",
      "Addressed to",
      "Addressee",
      "To company",
      "To organization",
      "ส่งถึง",
      "หน่วยงานผู้รับ",
    ],
  },
  type: {
    headers: ["Type", "Doc type", "Document type", "ประเภท", "ประเภทเอกสาร"],
    otherHeaders: ["Category", "Document category", "ประเภทหนังสือ", "ชนิดเอกสาร", "หมวด"],
  },
  project: {
    headers: ["Project", "Project No", "Project code", "โครงการ", "รหัสโครงการ"],
    otherHeaders: ["Project name", "ชื่อโครงการ"],
    required: true,
  },
  contract: {
    headers: ["Contract", "Contract No", "Contract code", "Contract number", "สัญญา", "รหัสสัญญา", "เลขที่สัญญา"],
  },
  revision: {
    headers: ["Revision", "Rev", "Rev No", "Revision No", "ฉบับแก้ไข", "แก้ไขครั้งที่", "ครั้งที่แก้ไข"],
    otherHeaders: [
      "Current rev",
      "Current revision",
      "Latest rev",
      "Latest revision",
      "Revision number",
      "Doc rev",
      "Version",
      "Ver",
      "ฉบับแก้ไขที่",
      "แก้ไขครั้งล่าสุด",
    ],
    keepsDash: true,
    label: true,
    issuesDatedIn: "revisionDate",
  },
  file: {
    headers: ["File", "File path", "File name", "Path", "Attachment", "ไฟล์", "ชื่อไฟล์", "ที่อยู่ไฟล์", "ไฟล์แนบ"],
    otherHeaders: ["File link", "PDF file", "Scan file", "ไฟล์สแกน", "ไฟล์เอกสาร"],
  },
  tags: { headers: ["Tags", "Tag", "Keywords", "แท็ก", "ป้ายกำกับ", "คำสำคัญ"] },
  internal: {
    headers: ["Internal", "Confidential", "ภายใน", "เอกสารภายใน", "ลับ"],
    otherHeaders: ["Confidentiality", "ชั้นความลับ", "ระดับความลับ", "ความลับ"],
  },
  revisionOrder: { headers: ["Revision order", "ลำดับฉบับแก้ไข"] },
  originalName: { headers: ["Original name", "ชื่อไฟล์เดิม"], keepsDash: true },
  revisionDate: {
    headers: ["Revision date", "วันที่ของฉบับแก้ไข"],
    otherHeaders: ["Rev date", "Date of revision", "วันที่แก้ไข"],
    date: true,
  },
} satisfies Record<string, ColumnSpec>;

export type RegisterColumn = keyof typeof registerColumns;
