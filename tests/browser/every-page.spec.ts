import { readFileSync } from "node:fs";
import { ADMIN, addUser, layOutProject, PASSWORD } from "../support/scratch";
import { expect, inspect, test } from "./fixtures";

const PDF = readFileSync("tests/fixtures/register/files/rfa-0001-B.pdf");

async function fillSite(admin) {
  await layOutProject(admin);
  await addUser(admin, "con1.site", { name: "ผู้ทดสอบ หน้างาน", organization: "CON1", email: "site@example.com" });
  await addUser(admin, "cons.dc", { organization: "CONS", password: undefined });
  const scope = { level: "contract", project: "PORT3", contract: "C2" };
  await admin.mutate("roles.create", { name: "ผู้ตรวจงาน", permissions: ["document.read"] });
  await admin.mutate("access.grant", { username: "cons.dc", role: "Document Control", scope });
  await admin.mutate("access.grant", {
    username: "con1.site",
    role: "Editor",
    scope: { ...scope, contract: "C1" },
    expiresAt: new Date(Date.now() + 86_400_000),
  });
  const documents = [
    ["คคง.-สคฉ.3-0001-2567", "ขออนุมัติแบบก่อสร้างฐานรากอาคาร", "LETTER", "C1", "CONS", "2024-02-29", ["0"]],
    ["007", "รายงานการประชุมประจำสัปดาห์", "MOM", "C1", "CONS", "2024-04-01", ["0"]],
    ["PORT3-C1-CALC-0012", "Pile capacity, berths 1 to 4", "CALC", "C1", "CON1", "2024-05-17", ["A"], true],
    ["PORT3-C1-DWG-0100", 'Quay wall plan, slope < 2% & "as built"', "DRAWING", "C1", "CON1", "2024-12-31", ["0", "1"]],
    ["PORT3-C2-MS-0004", "Method statement for dredging the basin", "METHOD", "C2", "CON2", "2024-08-09", ["A"]],
    ["PORT3-C2-RFA-STR-0001", "Fender system, berth F1", "RFA", "C2", "CON2", "2024-03-25", ["A", "B"]],
  ];
  let id;
  for (const [number, title, type, contract, originator, date, labels, internal] of documents) {
    ({ id } = await admin.mutate("documents.create", {
      project: "PORT3",
      contract,
      number,
      title,
      type,
      originator,
      date,
      recipients: ["OWNER"],
      internal,
      tags: type === "RFA" ? ["fenders", "berth F1"] : [],
    }));
    for (const revision of labels) await admin.upload(id, PDF, { name: `${number} ${revision}.pdf`, revision });
  }
  return id;
}

const pages = {
  staff: { documents: "/documents", document: "/documents/ID", transmittals: "/transmittals", account: "/account" },
  auditor: { documents: "/documents", audit: "/admin/audit" },
  manager: {
    documents: "/documents",
    trash: "/documents?trash=1",
    document: "/documents/ID",
    "register-import": "/documents/import",
    organizations: "/admin/organizations",
    organization: "/admin/organizations/CON2",
    projects: "/admin/projects",
    project: "/admin/projects/PORT3",
    numbering: "/admin/projects/PORT3/numbering",
    contracts: "/admin/contracts",
    contract: "/admin/contracts/PORT3/C2",
    users: "/admin/users",
    user: "/admin/users/staff",
    "users-import": "/admin/users-import",
    access: "/admin/access",
    roles: "/admin/roles",
    audit: "/admin/audit",
  },
};
pages.admin = {
  ...pages.manager,
  account: "/account",
  search: "/admin/search",
  doctor: "/admin/doctor",
  "forgot-password": "/forgot-password",
};

const locales = { en: "en-GB", th: "th-TH" };
const viewports = { desktop: { width: 1280, height: 720 }, phone: { width: 390, height: 780 } };

/** Between them, each language, scheme and width. With EVERY_LOOK set, each role walks in all eight. */
const usual = ["admin en light desktop", "admin th dark phone", "staff th light desktop", "auditor en dark phone"];
const every = Object.keys(pages).flatMap((role) =>
  ["en", "th"].flatMap((language) =>
    ["light", "dark"].flatMap((scheme) =>
      Object.keys(viewports).map((width) => [role, language, scheme, width].join(" ")),
    ),
  ),
);

const grants = {
  staff: ["Editor", { level: "contract", project: "PORT3", contract: "C2" }],
  auditor: ["Auditor", { level: "contract", project: "PORT3", contract: "C2" }],
  manager: ["Org Admin", { level: "organization", organization: "CON2" }],
};

for (const look of process.env.EVERY_LOOK ? every : usual) {
  const [role, language, colorScheme, width] = look.split(" ");
  test.describe(() => {
    test.use({ locale: locales[language], colorScheme, viewport: viewports[width] });

    test(`every page is accessible and fits its screen: ${look}`, async ({ page, server }) => {
      test.slow();
      const admin = await server.signInAsAdmin();
      const documentId = await fillSite(admin);
      for (const [username, [name, scope]] of Object.entries(grants)) {
        await addUser(admin, username, { organization: "CON2", password: username === role ? PASSWORD : undefined });
        await admin.mutate("access.grant", { username, role: name, scope });
      }
      const prefix = look.replaceAll(" ", "-");
      await page.goto("/login");
      await expect(page.locator("html")).toHaveAttribute("lang", language);
      await inspect(page, `${prefix}-login`);
      await page.locator("[name=username]").fill(role);
      await page.locator("[name=password]").fill(role === "admin" ? ADMIN.password : PASSWORD);
      await page.locator("[type=submit]").first().click();
      await page.waitForURL("/documents");
      for (const [title, path] of Object.entries(pages[role])) {
        await page.goto(path.replace("ID", documentId));
        await inspect(page, `${prefix}-${title}`);
        await expect(page.locator("main [role=alert]"), title).toHaveCount(0);
      }
    });
  });
}

test("the language switch changes the page and the server's messages, in a font from this site", async ({ page }) => {
  await page.goto("/login");
  await expect(page.getByRole("button", { name: "Sign in" })).toBeEnabled();
  await page.getByRole("button", { name: "ไทย" }).click();
  await page.getByLabel("ชื่อผู้ใช้").fill("nobody");
  await page.getByLabel("รหัสผ่าน", { exact: true }).fill("wrong");
  await page.getByRole("button", { name: "เข้าสู่ระบบ" }).click();
  await expect(page.getByText("ชื่อผู้ใช้หรือรหัสผ่านไม่ถูกต้อง")).toBeVisible();
  const loaded = await page.evaluate(async () =>
    [...(await document.fonts.ready)].filter((font) => font.status === "loaded").map((font) => font.family),
  );
  expect(loaded).toContain("Noto Sans Thai Variable");
});
