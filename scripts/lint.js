import { readFileSync } from "node:fs";
import { checkLayers, LAYERS } from "./checks/layers.js";
import { runInForeground } from "./run-in-foreground.js";
import { inCheckout } from "./setup/checkout.js";
import { setUpDependencies } from "./setup/index.js";
import { listFiles } from "./setup/sources.js";

await setUpDependencies();
const tops = new Set(LAYERS.map((layer) => layer.replace(/\/.*/, "")));
const paths = [...tops].flatMap(listFiles).filter((path) => /\.(tsx?|js)$/.test(path));
const faults = checkLayers(Object.fromEntries(paths.map((path) => [path, readFileSync(inCheckout(path), "utf8")])));
for (const fault of faults) console.error(fault);

const biome = await runInForeground("biome", ["check", "--error-on-warnings", "."]);
process.exitCode = faults.length > 0 ? 1 : biome;
