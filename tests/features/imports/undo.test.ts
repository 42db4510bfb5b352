import { FormData } from "undici";
import { afterAll, beforeAll, expect, test } from "vitest";
import { carryOut } from "@/domain/imports/carry-out";
import { refusal } from "@/tests/support/client";
import { addDocument } from "@/tests/support/files";
import { untilIndexed } from "@/tests/support/parties";
import { addPerson, atProject, sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let [site, admin, clerk, colleague, rival] = [];
beforeAll(async () => {
  site = await startSite();
  admin = await sessionOf(site);
  await layOutProject(admin);
  [clerk, colleague] = [
    await addPerson(site, "CONS", [["Document Control", atProject()]]),
    await addPerson(site, "CONS", [["Document Control", atProject()]]),
  ];
  rival = await addPerson(site, "CON1", [["Document Control", atProject()]]);
});
afterAll(() => site.stop());

/** As the page does it. Each row is `number,revision`, and has a file of its own. */
async function importAs(client, ...rows) {
  const body = new FormData();
  const pathOf = (row) => `${row.replace(",", "-")}.txt`;
  body.set(
    "table",
    new Blob([["Number,Rev,Title,File", ...rows.map((row) => `${row},Plan,${pathOf(row)}`)].join("\n")]),
  );
  body.set("files", JSON.stringify(rows.map((row) => ({ path: pathOf(row), size: 8 }))));
  const { importId, tasks, errors } = await (
    await client.fetch("/api/imports/register?project=PORT3", { method: "POST", body })
  ).json();
  expect(errors).toEqual([]);
  await carryOut(tasks, {
    create: (documents) => client.mutate("registerImport.createDocuments", { documents, importId }),
    attach: async (id, { name, revision }) => void (await client.upload(id, "imported", { name, revision, importId })),
    onProgress() {},
  });
  return importId;
}

const register = async (query) =>
  (await admin.all("documents.list", { query, sort: "number" })).map(({ number, revision }) => `${number} ${revision}`);
const idOf = async (query) => (await admin.all("documents.list", { query }))[0].id;
const undo = (client, id) => client.mutate("registerImport.undo", { id });

test("an undo removes what the import made, withdraws what it added, and lets the table be imported again", async () => {
  const earlier = await addDocument(clerk, { number: "U-1", title: "Plan", originator: "CONS" });
  await clerk.upload(earlier, "by hand", { revision: "A" });
  const id = await importAs(clerk, "U-1,B", "U-2,A", "U-2,B", "U-3,A");
  await untilIndexed(site);
  await rival.mutate("transmittals.create", {
    project: "PORT3",
    subject: "Unsent",
    purpose: "information",
    to: ["OWNER"],
    items: [{ documentId: await idOf("U-2") }],
  });
  await clerk.mutate("documents.trash", { id: earlier });
  expect((await refusal(undo(clerk, id))).status).toBe(409);
  expect(await admin.all("audit.list", { action: "REGISTER_IMPORT_UNDONE" })).toEqual([]);
  await clerk.mutate("documents.restore", { id: earlier });
  expect(await clerk.query("registerImport.list")).toMatchObject([{ id, documents: 2, files: 4 }]);
  expect(await undo(clerk, id)).toEqual({ left: 0 });
  expect([await register("U-"), await clerk.query("registerImport.list")]).toEqual([["U-1 A"], []]);
  expect(await admin.all("audit.list", { action: "DOCUMENT_PURGED" })).toHaveLength(2);
  expect((await refusal(clerk.upload(earlier, "late", { revision: "C", importId: id }))).status).toBe(404);
  await importAs(clerk, "U-1,B", "U-2,A");
  expect(await register("U-")).toEqual(["U-1 B", "U-2 A"]);
});

test("nobody else lists an import, undoes it or adds to it", async () => {
  const id = await importAs(clerk, "V-1,A");
  for (const other of [colleague, rival, admin]) {
    expect(await other.query("registerImport.list")).toEqual([]);
    expect((await refusal(undo(other, id))).status).toBe(404);
  }
  const own = await addDocument(rival, { originator: "CON1" });
  expect((await refusal(rival.upload(own, "smuggled", { importId: id }))).status).toBe(404);
  const documents = [{ project: "PORT3", number: "V-2", title: "Smuggled" }];
  expect((await refusal(rival.mutate("registerImport.createDocuments", { documents, importId: id }))).status).toBe(404);
  expect(await register("V-")).toEqual(["V-1 A"]);
});

test.each([
  [
    "W",
    "another has edited one",
    (id) => colleague.mutate("documents.update", { id, version: 1, title: "Better" }),
    /changed W-2/,
  ],
  ["X", "another has added to one", (id) => colleague.upload(id, "more", { name: "more.txt" }), /changed X-2/],
  [
    "Y",
    "one was sent",
    async (documentId) =>
      clerk.mutate(
        "transmittals.issue",
        await clerk.mutate("transmittals.create", {
          project: "PORT3",
          subject: "Plans",
          purpose: "information",
          to: ["OWNER"],
          items: [{ documentId }],
        }),
      ),
    /Y-2 has been sent/,
  ],
  ["Z", "the project is on hold", () => admin.mutate("projects.update", { code: "PORT3", hold: true }), /is on hold/],
])("%s: nothing is undone once %s", async (prefix, _, meanwhile, why) => {
  const id = await importAs(clerk, `${prefix}-1,A`, `${prefix}-2,A`);
  await meanwhile(await idOf(`${prefix}-2`));
  expect(await refusal(undo(clerk, id))).toMatchObject({ status: 409, text: expect.stringMatching(why) });
  expect(await register(`${prefix}-`)).toEqual([`${prefix}-1 A`, `${prefix}-2 A`]);
});
