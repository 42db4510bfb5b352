import { makePdf } from "../support/made-pdfs";
import { layOutProject } from "../support/scratch";
import { act, expect, inspect, signIn, test } from "./fixtures";

test("a file says why it is not searchable, and an administrator finds it and has it read again", async ({
  page,
  server,
}) => {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  const { id } = await admin.mutate("documents.create", { project: "PORT3", number: "LET-7", title: "Letter" });
  await admin.upload(id, makePdf([{ draw: "9 9 90 90 re f" }]), { name: "signed.pdf" });
  await admin.upload(id, "AC1032", { name: "plan.dwg" });
  await admin.upload(id, "%PDF-1.7 cut", { name: "broken.pdf" });
  await signIn(page);
  await page.goto(`/documents/${id}`);
  await expect(page.getByText("1 scanned page cannot be searched, because OCR is turned off.")).toBeVisible();
  await expect(page.getByText("text is not read from DWG")).toBeVisible();
  await expect(page.getByRole("button", { name: "Read again" })).toHaveCount(3);
  await inspect(page, "text-states");

  await page.getByRole("link", { name: "Search index" }).click();
  await expect(page.getByText("Scanned pages read by OCR: 0 of 1")).toBeVisible();
  const row = page.getByRole("row", { name: "broken.pdf" });
  await expect(row.getByRole("link", { name: "LET-7" })).toHaveAttribute("href", `/documents/${id}`);
  await inspect(page, "search-index");
  await act(page, row.getByRole("button", { name: "Read again" }), {}, "Read again");
  await expect.poll(() => admin.all("audit.list", { action: "FILE_REREAD_ASKED" })).toHaveLength(1);
  await page.getByRole("button", { name: "Waiting for OCR (1)" }).click();
  await expect(page.getByRole("row", { name: "signed.pdf" })).toBeVisible();
});
