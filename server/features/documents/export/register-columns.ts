import type { ColumnSpec } from "@/server/platform/tables/table";

/** The export writes these columns in this order, each under its first English or first Thai spelling. */
export const registerColumns = {
  number: {
    headers: [
      ...["Number", "Doc No", "Document No", "Document number", "Doc number", "Drawing No", "Ref No", "Reference"],
      ...["เลขที่เอกสาร", "เอกสารเลขที่", "เลขที่", "เลขที่หนังสือ", "หมายเลขเอกสาร", "รหัสเอกสาร"],
    ],
    required: true,
  },
  title: {
    headers: ["Title", "Subject", "Document title", "Document name", "เรื่อง", "ชื่อเรื่อง", "ชื่อเอกสาร", "หัวข้อ"],
    required: true,
  },
  date: {
    headers: [
      ...["Date", "Document date", "Doc date", "Issue date", "Date issued", "Issued"],
      ...["วันที่", "วันที่ออก", "ลงวันที่", "วันที่เอกสาร", "วันที่ออกเอกสาร"],
    ],
    date: true,
  },
  originator: { headers: ["From", "From org", "Originator", "Sender", "Issued by", "จาก", "ผู้ส่ง", "ผู้ออกเอกสาร"] },
  recipients: { headers: ["To", "To org", "Recipients", "Recipient", "ถึง", "ผู้รับ", "เรียน"] },
  type: { headers: ["Type", "Doc type", "Document type", "ประเภท", "ประเภทเอกสาร"] },
  project: { headers: ["Project", "Project No", "Project code", "โครงการ", "รหัสโครงการ"], required: true },
  contract: {
    headers: ["Contract", "Contract No", "Contract code", "Contract number", "สัญญา", "รหัสสัญญา", "เลขที่สัญญา"],
  },
  revision: { headers: ["Revision", "Rev", "Rev No", "Revision No", "ฉบับแก้ไข", "แก้ไขครั้งที่", "ครั้งที่แก้ไข"] },
  file: { headers: ["File", "File path", "File name", "Path", "Attachment", "ไฟล์", "ชื่อไฟล์", "ที่อยู่ไฟล์", "ไฟล์แนบ"] },
  tags: { headers: ["Tags", "Tag", "Keywords", "แท็ก", "ป้ายกำกับ", "คำสำคัญ"] },
  internal: { headers: ["Internal", "Confidential", "ภายใน", "เอกสารภายใน", "ลับ"] },
  revisionOrder: { headers: ["Revision order", "ลำดับฉบับแก้ไข"] },
  originalName: { headers: ["Original name", "ชื่อไฟล์เดิม"] },
} satisfies Record<string, ColumnSpec>;

export type RegisterColumn = keyof typeof registerColumns;
