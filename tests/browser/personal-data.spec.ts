import { json } from "node:stream/consumers";
import { addDocument } from "../support/files";
import { runSql } from "../support/sql";
import { addControllers } from "./controllers";
import { act, expect, inspect, signIn, speakThai, test } from "./fixtures";

async function download(page, button) {
  const saved = page.waitForEvent("download");
  await act(page, button, {}, "Download");
  return json(await (await saved).createReadStream());
}

test("an administrator sets a quota, mends damaged values, and exports and erases a departed user", async ({
  page,
  server,
}) => {
  const [, leaver] = await addControllers(server);
  const [admin, username] = [await server.signInAsAdmin(), "cons.dc"];
  const id = await addDocument(leaver, { contract: "C1" });
  await leaver.upload(id, "a".repeat(2 ** 20));
  await runSql(server.dataDir, "update users set email = 'damaged' where username = ?", [username]);
  await runSql(server.dataDir, "update files set name = 'damaged'");
  await signIn(page);

  await page.goto("/admin/organizations/CONS");
  await act(page, "Set quota", { "Quota in GiB": "0.001" }, "Save");
  await expect(page.getByRole("main")).toContainText(/1.MiB of 1.MiBNearly full/);
  await inspect(page, "storage");

  await page.goto(`/documents/${id}`);
  await expect(page.getByText("Name damaged")).toBeVisible();
  await inspect(page, "damaged-name");
  await act(page, "Replace name", { "File name, with its extension": "rates.txt" });
  await expect(page.getByRole("link", { name: "Download rates.txt" })).toBeVisible();

  await page.goto("/account");
  expect((await download(page, "Download my data")).account.username).toBe("admin");

  await page.goto(`/admin/users/${username}`);
  await expect(page.getByText("Damaged", { exact: true })).toBeVisible();
  await expect(page.getByRole("button", { name: "Erase" })).toHaveCount(0);
  await inspect(page, "damaged-email");
  await act(page, "Edit", { "Email (optional)": "dc@example.com" }, "Save");
  await expect(page.getByText("dc@example.com")).toBeVisible();
  expect((await download(page, "Download their data")).account.email).toBe("dc@example.com");
  await act(page, "Disable");
  await act(page, "Erase", {}, "Erase for good");
  await expect(page.getByRole("heading", { name: "Erased user" })).toBeVisible();
  await expect(page.getByRole("main").getByRole("button")).toHaveText(["Download their data"]);
  await inspect(page, "erased-user");

  await admin.mutate("users.setActive", { username: "con1.dc", active: false });
  await speakThai(page);
  for (const [name, path, text] of [
    ["erased-user", `/admin/users/${username}`, "ผู้ใช้ที่ลบข้อมูลแล้ว"],
    ["disabled-user", "/admin/users/con1.dc", "ลบข้อมูลส่วนบุคคล"],
    ["erased-in-list", "/admin/users", "ลบข้อมูลแล้ว"],
    ["erased-in-log", "/admin/audit", `ลบข้อมูลส่วนบุคคลของ ${username}`],
    ["erased-in-history", `/documents/${id}`, `${username} (CONS)`],
    ["own-data", "/account", "ดาวน์โหลดข้อมูลของฉัน"],
    ["storage", "/admin/organizations/CONS", "ใกล้เต็ม"],
    ["storage-list", "/admin/organizations", "ใกล้เต็ม"],
  ]) {
    await page.goto(path);
    await expect(page.getByRole("main")).toContainText(text);
    await inspect(page, `${name}-th`);
  }
});
