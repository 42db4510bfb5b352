import { availableParallelism, cpus, loadavg, totalmem } from "node:os";
import { access } from "./access";
import { audit } from "./audit";
import { capacity, twoProcesses } from "./capacity";
import { clientMemory } from "./client";
import { faults } from "./faults";
import { freshClone } from "./fresh-clone";
import { histories } from "./histories";
import { importRegister } from "./import";
import { importPreview } from "./import-preview";
import { largeFile } from "./large-file";
import { limits } from "./limits";
import { manyUsers } from "./many-users";
import { million } from "./million";
import { ocr } from "./ocr";
import { pageScripts } from "./page-scripts";
import { recall } from "./recall";
import { resumable } from "./resumable";
import { rows } from "./rows";
import { search } from "./search";
import { sessionCheck } from "./session-check";
import { signInRush } from "./sign-in-rush";
import { startUp } from "./start-up";
import { transfer } from "./transfer";
import { transmittals } from "./transmittals";

/** Each resolves to its figures: `{name, value, unit}`, with `under` or `over` where there is a target, and perhaps a `spread`. */
const benchmarks = {
  access,
  audit,
  capacity,
  client: clientMemory,
  faults,
  "fresh-clone": freshClone,
  histories,
  import: importRegister,
  "import-preview": importPreview,
  "large-file": largeFile,
  limits,
  "many-users": manyUsers,
  million,
  ocr,
  "page-scripts": pageScripts,
  recall,
  resumable,
  rows,
  search,
  "session-check": sessionCheck,
  "sign-in-rush": signInRush,
  "start-up": startUp,
  transfer,
  transmittals,
  "two-processes": twoProcesses,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(benchmarks);
const unknown = names.find((name) => !Object.hasOwn(benchmarks, name));
if (unknown) {
  console.error(`There is no benchmark named ${unknown}. Choose from: ${Object.keys(benchmarks).join(", ")}.`);
  process.exit(2);
}

const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}, ${memory}, ${process.platform}, Node ${process.version}`,
);

const rounded = (value) => value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0);

for (const benchmark of names) {
  console.log(`\n${benchmark} (load average ${loadavg()[0].toFixed(2)})`);
  for (const { name, value, unit, under, over, spread } of await benchmarks[benchmark]()) {
    const target = under === undefined ? over !== undefined && `over ${over}` : `under ${under}`;
    const missed = target && !(under === undefined ? value >= over : value < under);
    if (missed) process.exitCode = 1;
    const verdict = target ? `target ${target}: ${missed ? "MISSED" : "met"}` : "";
    const range = spread ? `(${spread.map(rounded).join(" to ")})`.padEnd(18) : "";
    console.log(`  ${name.padEnd(56)}${rounded(value).padStart(8)} ${unit.padEnd(6)}${range}${verdict}`.trimEnd());
  }
}
