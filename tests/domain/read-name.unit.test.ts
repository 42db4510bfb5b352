import { expect, test } from "vitest";
import { isPhoto, readingsOf } from "@/domain/files/read-name";

test.each([
  ["C1-DWG-ST-0201_RevA Pile layout zone 1.pdf", "C1-DWG-ST-0201", "A", "Pile layout zone 1"],
  ["C1-DWG-ST-0201_RevB.pdf", "C1-DWG-ST-0201", "B", ""],
  ["C1-DWG-ST-0201-B.pdf", "C1-DWG-ST-0201", "B", ""],
  ["C1-DWG-ST-0201 (B).pdf", "C1-DWG-ST-0201", "B", ""],
  ["C1-DWG-ST-0201 แก้ไข 1.pdf", "C1-DWG-ST-0201", "1", ""],
  ["C1-DWG-ST-0201 ผังเสาเข็ม แก้ไขครั้งที่ 2.pdf", "C1-DWG-ST-0201", "2", "ผังเสาเข็ม"],
  ["C1-DWG-ST-0201 - Pile layout (Rev. 02).dwg", "C1-DWG-ST-0201", "02", "Pile layout"],
  ["C1-DWG-ST-0201_B_Pile_layout.pdf", "C1-DWG-ST-0201", "B", "Pile layout"],
  ["C1-DWG-ST-0201_R1.pdf", "C1-DWG-ST-0201", "1", ""],
  ["C1-DWG-ST-0201rev c (1).pdf", "C1-DWG-ST-0201", "C", ""],
  ["PORT3-ABC-ZZ-00-DR-S-0001-P02.pdf", "PORT3-ABC-ZZ-00-DR-S-0001", "P02", ""],
  ["C1_DWG_ST_0201_Pile layout.pdf", "C1_DWG_ST_0201", "", "Pile layout"],
  ["C1-DWG-ST-0201-Pile layout.pdf", "C1-DWG-ST-0201", "", "Pile layout"],
  ["C1-DWG-ST-0201-ผังเสาเข็ม.pdf", "C1-DWG-ST-0201", "", "ผังเสาเข็ม"],
  ["ST-0201 Vert bracing_RevB.pdf", "ST-0201", "B", "Vert bracing"],
  ["GA-100.dxf", "GA-100", "", ""],
  ["RFI-2 PILE LAYOUT ZONE 1.pdf", "RFI-2", "", "PILE LAYOUT ZONE 1"],
  ["MEMO 0450 Design review of revetment.docx", "MEMO 0450", "", "Design review of revetment"],
  ["2024-03-01 C1-LET-0004 Notice of delay.pdf", "C1-LET-0004", "", "Notice of delay"],
  ["คคง.-สคฉ.3-0001-2568 ขออนุมัติแบบ.pdf", "คคง.-สคฉ.3-0001-2568", "", "ขออนุมัติแบบ"],
  ["Site_meeting notes.txt", "Site meeting notes", "", "Site meeting notes"],
  ["Method statement Rev B.pdf", "Method statement", "B", "Method statement"],
  ["SPEC-1.2", "SPEC-1.2", "", ""],
  ["_.pdf", "_", "", ""],
])("%s is %s, revision %j, titled %j", (name, number, revision, title) => {
  expect(readingsOf(name)[0]).toEqual({ number, revision, title });
});

test("a letter at the end may also belong to the number", () => {
  expect(readingsOf("GA-100-B.pdf").map(({ number }) => number)).toContain("GA-100-B");
});

test("a camera's pictures are told from a drawing that is a picture", () => {
  expect(["IMG_2041.JPG", "PXL_20240301_0712.jpg", "DSC00012.jpeg", "GA-100.jpg", "IMG_1.pdf"].map(isPhoto)).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
});
