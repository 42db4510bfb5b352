import { PASSWORD } from "../support/scratch";
import { addControllers } from "./controllers";
import { act, expect, inspect, signIn, speakThai, takeSession, test } from "./fixtures";

const file = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

async function choose(page, button, ...files) {
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: button, exact: true }).click();
  await (await chooser).setFiles(files);
  return page.getByRole("dialog");
}

async function send(dialog, outcome = "1 of 1 stored") {
  await dialog.getByRole("button", { name: "Upload 1 file" }).click();
  await expect(dialog).toContainText(outcome);
  await dialog.getByRole("button", { name: "Done" }).click();
}

test("an originator drafts, replaces, relabels and withdraws, and a rival is offered none of it", async ({
  page,
  server,
}) => {
  await addControllers(server);
  await signIn(page, { username: "cons.dc", password: PASSWORD });

  let dialog = await choose(page, "Upload", file("NCR-3.txt", "Honeycombing"));
  const audience = dialog.getByRole("region", { name: "Who will see it" });
  await expect(audience).toContainText("CON1: 1 person access to the contract");
  await dialog.getByLabel("OWNER · OWNER Ltd").check();
  await expect(audience).toContainText("Nobody at OWNER will be able to open it");
  await inspect(page, "audience");
  await send(dialog);
  await page.getByRole("link", { name: "NCR-3" }).first().click();

  dialog = await choose(page, "Add a file to this revision", file("NCR-3.txt", "Honeycombing in bay 7"));
  await expect(dialog).toContainText("Revision 0 already has a file named NCR-3.txt");
  await dialog.getByLabel("Replace it").check();
  await inspect(page, "namesake");
  await send(dialog);
  await expect(page.locator("s")).toHaveText(["NCR-3.txt"]);

  await send(await choose(page, "New revision", file("agenda.txt", "The wrong file")));
  dialog = await choose(page, "New revision", file("NCR-3.txt", "Honeycombing in bay 7"));
  await dialog.getByLabel("Revision", { exact: true }).fill("0");
  await send(dialog, "Already in revision 0");
  const revision = (label) => page.locator(`[data-revision="${label}"]`);
  const button = (label, name) => revision(label).getByRole("button", { name, exact: true });
  await act(page, button("1", "Withdraw"), { Reason: "That was the agenda" }, "Withdraw");
  await expect(revision("0")).toContainText("Current");
  await act(page, button("0", "Relabel"), { "New label": "A", Reason: "We use letters" }, "Relabel");
  await expect(revision("A")).toBeVisible();

  dialog = await choose(page, "New revision", file("unfinished.txt", "Repair by grouting"));
  await expect(dialog.getByLabel("Revision", { exact: true })).toHaveValue("B");
  await dialog.getByLabel("Keep as a draft").check();
  await send(dialog);
  await expect(button("B", "Release")).toBeVisible();
  await act(page, "Edit", { Title: "Honeycombing, bay 7" }, "Save");
  await expect(page.getByText("Title went from “NCR-3” to “Honeycombing, bay 7”")).toBeVisible();
  await inspect(page, "corrections-originator");

  const address = page.url();
  await page.context().clearCookies();
  await takeSession(page, { username: "con1.dc", password: PASSWORD });
  await page.goto(address);
  await expect(page.getByText("CONS withdrew revision 1")).toBeVisible();
  await expect(page.getByRole("main")).not.toContainText("unfinished");
  await expect(
    page.getByRole("button", { name: /^(Edit|New revision|Add a file|Withdraw|Relabel|Release|Move to trash)/ }),
  ).toHaveCount(0);
  await expect(page.getByRole("link", { name: /^Download/ })).toHaveCount(1);
  await page.setViewportSize({ width: 390, height: 1600 });
  await speakThai(page);
  await page.reload();
  await expect(page.getByText("CONS ถอนฉบับแก้ไข 1")).toBeVisible();
  await inspect(page, "corrections-rival-thai");
});
