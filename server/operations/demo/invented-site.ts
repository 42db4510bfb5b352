import type { Scope } from "@/domain/scope";

export const PROJECT = { code: "PORT3", name: "Demo Bay Port, phase 3", owner: "OWNER", hold: true };

export const organizations = [
  { code: "OWNER", name: "การท่าเรืออ่าวตัวอย่าง (Demo Bay Port Authority)" },
  { code: "CONS", name: "Example Marine Consultants" },
  { code: "CON1", name: "Sample Quay Builders" },
  { code: "CON2", name: "บริษัท สมมติการช่าง จำกัด" },
];

export const contracts = [
  { project: PROJECT.code, code: "C1", name: "Quay wall and dredging", parties: ["OWNER", "CONS", "CON1"] },
  { project: PROJECT.code, code: "C2", name: "อาคารและอุปกรณ์ท่าเทียบเรือ", parties: ["OWNER", "CONS", "CON2"] },
];

export interface Person {
  username: string;
  name: string;
  organization?: string;
  role: string;
  scope: Scope;
}

const inProject: Scope = { level: "project", project: PROJECT.code };
const inContract = (contract: string): Scope => ({ level: "contract", project: PROJECT.code, contract });

export const people: Person[] = [
  { username: "demo.admin", name: "Demo Administrator", role: "Superadmin", scope: { level: "global" } },
  {
    username: "owner.admin",
    name: "วิภา ตัวอย่าง",
    organization: "OWNER",
    role: "Org Admin",
    scope: { level: "organization", organization: "OWNER" },
  },
  { username: "owner.manager", name: "สมชาย ตัวอย่าง", organization: "OWNER", role: "Project Manager", scope: inProject },
  { username: "owner.auditor", name: "อรุณี ตัวอย่าง", organization: "OWNER", role: "Auditor", scope: inProject },
  { username: "cons.control", name: "Maya Example", organization: "CONS", role: "Document Control", scope: inProject },
  {
    username: "cons.contract",
    name: "Daniel Example",
    organization: "CONS",
    role: "Contract Admin",
    scope: inContract("C1"),
  },
  { username: "con1.editor", name: "Niran Sample", organization: "CON1", role: "Editor", scope: inContract("C1") },
  { username: "con2.editor", name: "กมล สมมติ", organization: "CON2", role: "Editor", scope: inContract("C2") },
  { username: "con2.viewer", name: "ปรีชา สมมติ", organization: "CON2", role: "Viewer", scope: inContract("C2") },
];
