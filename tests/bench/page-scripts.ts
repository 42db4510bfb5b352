import { equal, ok } from "node:assert/strict";
import { chromium } from "@playwright/test";
import { ACCESS_COOKIE } from "@/server/platform/http/cookie-names";
import { findChromium } from "../support/chromium";
import { layOutProject } from "../support/scratch";
import { startServerProcess } from "../support/server-process";

/** What a browser with an empty cache takes off the wire until the network is idle, prefetched scripts included. */
async function weigh(browser, url, { cookies = [], extraHTTPHeaders } = {}) {
  const context = await browser.newContext({ ignoreHTTPSErrors: true, extraHTTPHeaders });
  await context.addCookies(cookies);
  const page = await context.newPage();
  await page.goto(url, { waitUntil: "networkidle" });
  equal(page.url(), url);
  const loaded = await page.evaluate(() => performance.getEntries().map((entry) => entry.toJSON()));
  const kilobytes = (entries) => entries.reduce((sum, { encodedBodySize }) => sum + encodedBodySize, 0) / 1000;
  const scripts = loaded.filter(({ name }) => /\.m?js(\?|$)/.test(name));
  ok(scripts.length > 0 && scripts.every(({ encodedBodySize }) => encodedBodySize > 0));
  return { scripts: kilobytes(scripts), html: kilobytes(loaded.filter(({ entryType }) => entryType === "navigation")) };
}

function figuresOf(page, { scripts, html }, under) {
  return [
    { name: `${page}: compressed script`, value: scripts, unit: "kB", under },
    { name: `${page}: compressed HTML, with its inline data`, value: html, unit: "kB" },
  ];
}

export async function pageScripts() {
  const server = await startServerProcess();
  let browser;
  try {
    browser = await chromium.launch(await findChromium());
    const admin = await server.signInAsAdmin();
    await layOutProject(admin);
    await admin.mutate("documents.create", { project: "PORT3", number: "1", title: "Letter" });
    const cookie = { name: ACCESS_COOKIE, value: admin.accessToken, url: server.url, secure: true };
    const gzipped = await weigh(browser, `${server.url}/login`, { extraHTTPHeaders: { "accept-encoding": "gzip" } });
    return [
      ...figuresOf("Sign-in page", await weigh(browser, `${server.url}/login`), 150),
      { name: "Sign-in page: script, without Brotli", value: gzipped.scripts, unit: "kB" },
      ...figuresOf("Documents page", await weigh(browser, `${server.url}/documents`, { cookies: [cookie] }), 250),
    ];
  } finally {
    await browser?.close();
    await server.stop();
  }
}
