import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Contract } from "@/server/entry/contract";
import { inCheckout } from "../setup/checkout.js";
import { clientTypes } from "./client-types";
import { reference } from "./reference";

const SNAPSHOT = "tests/fixtures/api-contract.json";

function formatted(source: string, path: string): string {
  const args = [inCheckout("node_modules/@biomejs/biome/bin/biome"), "check", "--write", `--stdin-file-path=${path}`];
  return execFileSync(process.execPath, args, { input: source, encoding: "utf8", cwd: inCheckout(".") });
}

export function savedContract(): Contract {
  return JSON.parse(readFileSync(inCheckout(SNAPSHOT), "utf8"));
}

/** By path in the checkout. */
export function generatedFiles(contract: Contract): Record<string, string> {
  const line = ([name, value]: [string, unknown]): string => `${JSON.stringify(name)}: ${JSON.stringify(value)}`;
  const parts = Object.entries(contract).map(
    ([name, part]) => `"${name}": {\n${Object.entries(part).map(line).join(",\n")}\n}`,
  );
  return {
    // A line for each procedure, so that a diff shows which one changed.
    [SNAPSHOT]: `{\n${parts.join(",\n")}\n}\n`,
    "client/procedures.ts": formatted(clientTypes(contract), "client/procedures.ts"),
    "docs/developers/api-reference.md": reference(contract),
  };
}
