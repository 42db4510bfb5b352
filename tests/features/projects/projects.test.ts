import { afterAll, beforeAll, expect, test } from "vitest";
import { refusal } from "@/tests/support/client";
import { layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";

let site;
let admin;
beforeAll(async () => {
  site = await startSite();
  admin = await site.signInAsAdmin();
  await layOutProject(admin);
});
afterAll(() => site.stop());

test("organizations, projects and contracts are listed by code, across pages", async () => {
  expect((await admin.all("organizations.list", { limit: 3 })).map(({ code }) => code)).toEqual([
    "CON1",
    "CON2",
    "CONS",
    "OWNER",
  ]);
  expect(await admin.all("projects.list")).toMatchObject([{ code: "PORT3", name: "Port, phase 3", owner: "OWNER" }]);
  expect(await admin.all("contracts.list", { limit: 1 })).toMatchObject([
    { project: "PORT3", code: "C1", parties: ["CON1", "CONS", "OWNER"] },
    { project: "PORT3", code: "C2", parties: ["CON2", "CONS", "OWNER"] },
  ]);
});

test("a code is taken whatever its case, also by two callers at once", async () => {
  const calls = ["twin", "TWIN"].map((code) => admin.mutate("organizations.create", { code, name: "Twin" }));
  const results = await Promise.allSettled(calls);
  expect(results.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  expect(results.find(({ reason }) => reason).reason).toMatchObject({ status: 409, reason: "ALREADY_EXISTS" });
});

test("codes that differ by a Thai tone mark are different codes", async () => {
  for (const code of ["ข้าว", "ข่าว", "ขาว"])
    expect(await admin.mutate("organizations.create", { code, name: code })).toMatchObject({ code });
});

test("a contract with an unknown party names it and is not created", async () => {
  const refused = await refusal(
    admin.mutate("contracts.create", { project: "PORT3", code: "C9", name: "x", parties: ["CON1", "NOBODY"] }),
  );
  expect(refused).toMatchObject({
    status: 404,
    reason: "UNKNOWN_NAME",
    fields: { parties: "“NOBODY” was not found." },
  });
  expect((await admin.all("contracts.list")).map(({ code }) => code)).not.toContain("C9");
});

test("invalid input is refused field by field, in the caller's language", async () => {
  const input = { code: "a,b", name: "<b></b>" };
  expect(await refusal(admin.mutate("organizations.create", input))).toMatchObject({
    status: 400,
    reason: "INVALID_INPUT",
    fields: { code: expect.stringContaining("Use letters"), name: "Required." },
  });
  const thai = await refusal(admin.with({ "accept-language": "th-TH,en;q=0.5" }).mutate("organizations.create", input));
  expect(thai.fields.name).toBe("จำเป็นต้องกรอก");
});
