import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import { withMigratedTables } from "../support/migrated-tables";
import { ADMIN, scratchInstance } from "../support/scratch";
import { serveInHost, serveInstance } from "../support/server-process";

export { expect };

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** Every test also fails on a CSP violation, a script error, a missing translation, a request to another host, or input in an address. */
export const test = base.extend({
  settings: [{}, { option: true }],
  /** For a test of what `bollard serve` itself does. The others each get a new site in their worker's host. */
  ownProcess: [false, { option: true }],
  async server({ settings, ownProcess }, use) {
    const instance = await withMigratedTables(await scratchInstance(settings));
    const server = await (ownProcess ? serveInstance(instance) : serveInHost(instance));
    await use(server);
    await server.stop();
  },
  baseURL: ({ server }, use) => use(server.url),
  async context({ context, server }, use) {
    const ours = [server.url, server.env.OIDC_ISSUER];
    const faults = [];
    await context.addInitScript(() => {
      addEventListener("securitypolicyviolation", (event) =>
        console.error(`Content Security Policy: ${event.violatedDirective} ${event.blockedURI}`),
      );
    });
    context.on(
      "console",
      (message) =>
        /Content Security Policy|MISSING_MESSAGE|FORMATTING_ERROR/.test(message.text()) && faults.push(message.text()),
    );
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("request", (request) => {
      const { protocol, origin, pathname, search } = new URL(request.url());
      if (/^\/api\/(?!trpc\/audit\.live)/.test(pathname) && /[?&](input|name|query)=/.test(search))
        faults.push(request.url());
      if (protocol.startsWith("http") && !ours.includes(origin.replace("https://127.0.0.1", "https://localhost")))
        faults.push(request.url());
    });
    await use(context);
    expect(faults).toEqual([]);
  },
  async page({ page }, use) {
    for (const name of ["goto", "reload", "waitForURL"]) {
      const navigate = page[name].bind(page);
      page[name] = async (...args) => {
        const response = await navigate(...args);
        await comeAlive(page);
        return response;
      };
    }
    await use(page);
  },
});

/** A test is quicker than a person: what it does between a page's load and its hydration is lost. */
async function comeAlive(page) {
  await page.waitForFunction(
    () => !document.querySelector("script[src^='/_next/']") || document.querySelector("next-route-announcer"),
  );
}

export async function fillSignIn(page, { username, password } = ADMIN) {
  await page.getByLabel("Username").fill(username);
  await page.getByLabel("Password", { exact: true }).fill(password);
  await page.getByRole("button", { name: "Sign in" }).click();
}

/** Sends what the sign-in form sends, so the browser holds the same cookies without loading a page. */
export async function takeSession(page, { username, password } = ADMIN) {
  // A page of the user before would notice the change, and navigate by itself.
  if (page.url() !== "about:blank") await page.goto("about:blank");
  const asked = await page.request.get("/api/auth/csrf");
  const answer = await page.request.post("/api/auth/callback/credentials", {
    form: { ...(await asked.json()), username, password },
    headers: { origin: new URL(asked.url()).origin },
    maxRedirects: 0,
  });
  expect(answer.status(), `${username} signs in`).toBeLessThan(400);
}

export async function signIn(page, account) {
  await takeSession(page, account);
  await page.goto("/documents");
  await expect(page).toHaveURL("/documents");
}

/** Opens an action's dialog, fills it by label and confirms it. */
export async function act(page, button, fields = {}, confirm = button) {
  await (typeof button === "string" ? page.getByRole("button", { name: button, exact: true }) : button).click();
  const dialog = page.getByRole("dialog");
  for (const [label, value] of Object.entries(fields)) {
    const field = dialog.getByLabel(label, { exact: true });
    if (typeof value === "boolean") await field.setChecked(value);
    else if (await field.evaluate((element) => element.tagName === "SELECT")) await field.selectOption(value);
    else await field.fill(value);
  }
  await dialog.getByRole("button", { name: confirm, exact: true }).click();
  return dialog;
}

/** Checks the page against WCAG 2.2 AA and its own width. With SCREENSHOTS set to a folder, also saves a picture. */
export async function inspect(page, name) {
  await expect(page.locator("[role=status][aria-label]")).toHaveCount(0);
  await page.evaluate(() => document.fonts.ready);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
  // The builder would send and compile all of axe twice for each check, so it is given an empty script.
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(AXE);
  const { violations } = await new AxeBuilder({ page, axeSource: ";" })
    // The pages have no frames, for whose sake axe would otherwise open a second page.
    .setLegacyMode()
    .options({ resultTypes: ["violations"] })
    .withTags(["wcag2a", "wcag2aa", "wcag21aa", "wcag22aa"])
    .analyze();
  expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${name}: ${id} ${html}`))).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} fits its width`).toBe(
    true,
  );
}

/** From the next page on. A cookie knows no port. */
export function speakThai(page) {
  return page
    .context()
    .addCookies([{ name: "__Host-bollard-locale", value: "th", url: "https://localhost", secure: true }]);
}
