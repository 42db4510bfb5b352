import { defineConfig } from "@playwright/test";
import { findChromium } from "./tests/support/chromium";
import { keepScratchInMemory } from "./tests/support/scratch-in-memory";

keepScratchInMemory();

export default defineConfig({
  testDir: "tests/browser",
  outputDir: "test-results/browser",
  workers: 2,
  fullyParallel: true,
  timeout: 120_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
  use: {
    // Each test site has a self-signed certificate of its own.
    ignoreHTTPSErrors: true,
    launchOptions: { ...(await findChromium()), args: ["--disable-gpu", "--disable-software-rasterizer"] },
    viewport: { width: 1280, height: 800 },
    actionTimeout: 20_000,
    screenshot: "only-on-failure",
  },
});
