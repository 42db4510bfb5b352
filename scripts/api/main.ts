import { writeFileSync } from "node:fs";
import { currentContract } from "@/server/entry/contract";
import { inCheckout } from "../setup/checkout.js";
import { breakingChanges } from "./breaking-changes";
import { generatedFiles, savedContract } from "./generated-files";

const contract = currentContract();
const breaks = breakingChanges(savedContract(), contract);
if (breaks.length > 0) {
  console.error(["This would break programs that call Bollard, so nothing was written:", ...breaks].join("\n  "));
  process.exit(1);
}
for (const [path, text] of Object.entries(generatedFiles(contract))) writeFileSync(inCheckout(path), text);
