import { act, expect, takeSession, test } from "./fixtures";

const BUSY = {
  status: 503,
  headers: { "retry-after": "1" },
  json: { error: { message: "Busy", code: -32603, data: { reason: "SERVER_BUSY", httpStatus: 503 } } },
};

test("a change that a busy server refuses is sent again, and made once", async ({ page, server }) => {
  await takeSession(page);
  await page.goto("/admin/organizations");
  let sent = 0;
  await page.route("**/organizations.create", (route) => (++sent === 1 ? route.fulfill(BUSY) : route.continue()));
  await act(page, "New organization", { Code: "OWNER", Name: "Port Authority" }, "Create");
  await expect(page.getByRole("row").filter({ hasText: "Port Authority" })).toBeVisible();
  expect(sent).toBe(2);
  expect(await (await server.signInAsAdmin()).all("organizations.list")).toHaveLength(1);
});
