import { randomBytes } from "node:crypto";
import { MIB } from "../support/files";
import { fixture } from "../support/made-pdfs";
import { addUser, layOutProject, PASSWORD } from "../support/scratch";

const GLOBAL = { level: "global" };
const organization = (code) => ({ level: "organization", organization: code });
const project = (code) => ({ level: "project", project: code });
const contract = (code) => ({ level: "contract", project: "PORT3", contract: code });

/**
 * `reads` is what the manual's rules give each of them, outside the trash. It shows that the release's answers, which
 * today's are compared with, tell people apart.
 */
export const PEOPLE = {
  director: { of: "OWNER", grant: ["Viewer", GLOBAL], reads: "BID DWG LET MEMO MOVED NCR RAIL RFA" },
  auditor: { of: "OWNER", grant: ["Auditor", GLOBAL], reads: "" },
  owner: { of: "OWNER", grant: ["Org Admin", organization("OWNER")], reads: "BID DWG LET MOVED NCR RFA" },
  consultant: { of: "CONS", grant: ["Document Control", project("PORT3")], reads: "BID DWG LET MOVED NCR RFA" },
  manager1: { of: "CON1", grant: ["Contract Admin", contract("C1")], reads: "DWG MEMO NCR RFA" },
  editor1: { of: "CON1", grant: ["Editor", contract("C1")], reads: "DWG MEMO NCR RFA" },
  office1: { of: "CON1", grant: ["Viewer", organization("CON1")], reads: "DWG LET MEMO NCR RFA" },
  manager2: { of: "CON2", grant: ["Contract Admin", contract("C2")], reads: "BID MOVED" },
  clerk2: { of: "CON2", grant: ["เสมียน", contract("C2")], reads: "BID MOVED" },
  railway: { of: "RAILCO", grant: ["Project Manager", project("RAIL")], reads: "RAIL" },
  revoked: { of: "CON2", grant: ["Editor", project("PORT3")], reads: "" },
};

const text = (words) => Buffer.from(words);

/** Each file is `[revision, name, bytes]`. */
const DOCUMENTS = [
  {
    by: "editor1",
    fields: { number: "DWG", contract: "C1", title: "Quay wall, plan", type: "Drawing", tags: ["quay", "แบบ"] },
    files: [
      ["A", "plan.txt", text("Bollards at twenty metres")],
      ["B", "plan.txt", text("Bollards at fifteen metres, with dolphins")],
      ["B", "survey.bin", randomBytes(3 * MIB + 17)],
    ],
  },
  {
    by: "editor1",
    fields: { number: "MEMO", contract: "C1", title: "Our claim", internal: true },
    files: [["0", "claim.txt", text("Prolongation costs")]],
  },
  {
    by: "consultant",
    fields: { number: "NCR", contract: "C1", title: "Cracked pile", recipients: ["CON1"], date: "2024-03-01" },
    files: [["0", "report.txt", text("Honeycombing in pile 7")]],
  },
  {
    by: "consultant",
    fields: { number: "RFA", contract: "C1", title: "Filed for the contractor", originator: "CON1" },
    files: [["A", "rfa.pdf", fixture("register/files/rfa-0001-A.pdf")]],
  },
  {
    by: "owner",
    fields: { number: "LET", title: "หนังสือแจ้งให้เริ่มงาน", recipients: ["CON1", "CONS"] },
    files: [["0", "หนังสือ ๑.pdf", fixture("register/files/letter-0001.pdf")]],
  },
  {
    by: "manager2",
    fields: { number: "BID", contract: "C2", title: "Rates" },
    files: [["0", "rates.txt", text("ราคาปั้นจั่น and dolphins")]],
  },
  { by: "consultant", fields: { number: "MOVED", contract: "C1", title: "Misfiled" }, files: [] },
  {
    by: "railway",
    fields: { number: "RAIL", project: "RAIL", title: "Sidings" },
    files: [["0", "sidings.txt", text("Ballast")]],
  },
  {
    by: "editor1",
    fields: { number: "TRASHED", contract: "C1", title: "Sent twice" },
    files: [["0", "twice.txt", text("Duplicate dolphins")]],
  },
  {
    by: "editor1",
    fields: { number: "PURGED", contract: "C1", title: "Wrong site" },
    files: [["0", "wrong.txt", text("Gone for good")]],
  },
];

/** Words of contents, titles and tags, and the documents in which someone who reads everything finds them. */
export const SEARCHES = {
  dolphins: "BID DWG",
  prolongation: "MEMO",
  ระบายน้ำ: "LET",
  ปั้นจั่น: "BID",
  เริ่มงาน: "LET",
  sidings: "RAIL",
};

export const inAYear = () => new Date(Date.now() + 365 * 86_400_000).toISOString();

async function storePeople(server, admin) {
  await admin.mutate("roles.create", { name: "เสมียน", permissions: ["document.read"] });
  const sessions = { admin };
  for (const [username, { of, grant }] of Object.entries(PEOPLE)) {
    const contact = { email: `${username}@example.com`, phone: "+66 2 000 0000" };
    await addUser(admin, username, { organization: of, name: `คุณ ${username}`, ...contact });
    const expiresAt = username === "editor1" ? inAYear() : null;
    const { id } = await admin.mutate("access.grant", { username, role: grant[0], scope: grant[1], expiresAt });
    if (username === "revoked") await admin.mutate("access.revoke", { id });
    sessions[username] = await server.anonymous.signIn(username, PASSWORD);
  }
  return sessions;
}

async function storeDocuments(sessions) {
  const documents = {};
  const files = {};
  for (const { by, fields, files: uploads } of DOCUMENTS) {
    const { id } = await sessions[by].mutate("documents.create", { project: "PORT3", ...fields });
    documents[fields.number] = id;
    for (const [revision, name, bytes] of uploads) {
      const stored = await sessions[by].upload(id, bytes, { name, revision });
      files[`${fields.number}/${revision}/${name}`] = { id: stored.id, bytes };
    }
  }
  const { version } = await sessions.consultant.query("documents.get", { id: documents.MOVED });
  await sessions.consultant.mutate("documents.update", { id: documents.MOVED, version, contract: "C2" });
  for (const id of [documents.TRASHED, documents.PURGED]) await sessions.manager1.mutate("documents.trash", { id });
  await sessions.manager1.mutate("documents.purge", { id: documents.PURGED });
  return { documents, files };
}

/** Returns a signed-in client for each username, the documents' ids by number, and the files by path. */
export async function storeSite(server) {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  await admin.mutate("organizations.create", { code: "RAILCO", name: "การรถไฟ" });
  await admin.mutate("projects.create", { code: "RAIL", name: "ทางรถไฟเข้าท่าเรือ", owner: "RAILCO" });
  const sessions = await storePeople(server, admin);
  const stored = await storeDocuments(sessions);
  await addUser(admin, "mover", { organization: "CONS" });
  await admin.mutate("access.grant", { username: "mover", role: "Document Control", scope: contract("C1") });
  const mover = await server.anonymous.signIn("mover", PASSWORD);
  const filed = {
    project: "PORT3",
    contract: "C1",
    number: "FILED",
    title: "By someone who then moved",
    originator: "CON1",
  };
  const { id } = await mover.mutate("documents.create", filed);
  await mover.mutate("documents.trash", { id });
  await admin.mutate("users.update", { username: "mover", organization: "CON2" });
  await admin.mutate("projects.update", { code: "RAIL", archived: true });
  return { sessions, ...stored };
}
