import "./node-version.js";
import { withProcessLock } from "../../server/platform/system/process-lock.js";
import { bundle } from "./bundle.js";
import { inCheckout } from "./checkout.js";
import { client } from "./client.js";
import { dependencies } from "./dependencies.js";
import { pages } from "./pages.js";
import { fingerprintSources } from "./sources.js";

/** @typedef {import("./step.js").Step} Step */

/**
 * Installs and builds whatever is out of date, or exits. It prints to stderr alone: stdout is the command's.
 * @returns {Promise<void>}
 */
export function setUp() {
  return complete(() => {
    const fingerprint = fingerprintSources();
    return [dependencies, bundle(fingerprint), client(fingerprint), pages(fingerprint)];
  });
}

/** @returns {Promise<void>} */
export function setUpClient() {
  return complete(() => [dependencies, client(fingerprintSources())]);
}

/** @returns {Promise<void>} */
export function setUpDependencies() {
  return complete(() => [dependencies]);
}

/**
 * @param {() => Step[]} plan called again once the lock is held, since the sources may change during the wait
 * @returns {Promise<void>}
 */
async function complete(plan) {
  try {
    // With nothing to do, nothing is written: a built checkout may be read-only.
    if (plan().every((step) => step.isDone())) return;
    await withProcessLock(
      inCheckout(".setup/lock"),
      async (lock) => {
        for (const step of plan()) {
          if (step.isDone()) continue;
          console.error(`${step.title}…`);
          await step.run(lock);
        }
      },
      () => console.error("Waiting for another set-up of this checkout…"),
    );
  } catch (error) {
    console.error(`Set-up stopped: ${error instanceof Error ? error.message : error}`);
    process.exit(1);
  }
}
