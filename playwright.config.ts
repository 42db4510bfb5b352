import { defineConfig } from "@playwright/test";
import { findChromium } from "./tests/support/chromium";
import { keepScratchInMemory } from "./tests/support/scratch-in-memory";

keepScratchInMemory();

export default defineConfig({
  testDir: "tests/browser",
  outputDir: "test-results/browser",
  // One more than two cores, for the tests that wait for a clock.
  workers: 3,
  fullyParallel: true,
  timeout: 180_000,
  expect: { timeout: 25_000 },
  forbidOnly: Boolean(process.env.CI),
  use: {
    // Each test site has a self-signed certificate of its own.
    ignoreHTTPSErrors: true,
    launchOptions: { ...(await findChromium()), args: ["--disable-gpu", "--disable-software-rasterizer"] },
    // A spinner would be drawn sixty times a second, without a graphics card.
    contextOptions: { reducedMotion: "reduce" },
    viewport: { width: 1280, height: 800 },
    actionTimeout: 30_000,
    screenshot: "only-on-failure",
  },
});
