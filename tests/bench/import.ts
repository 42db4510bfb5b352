import { deepEqual, equal } from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { pdfFile } from "@/server/operations/demo/sample-files";
import { layOutProject, scratchInstance } from "../support/scratch";
import { serveInstance, spawnBollard } from "../support/server-process";
import { runSql } from "../support/sql";
import { buildRelease } from "../upgrade/build-release";
import { RELEASES } from "../upgrade/releases";
import { millisecondsOf } from "./measure";

const FILES = Number(process.env.BENCH_FILES ?? 20_000);

/** Two revisions for every fourth document, in a hundred folders. */
function writeRegister(folder) {
  const lines = ["Doc No,Title,Date,From,To,Type,Project,Contract,Rev,File,Tags"];
  for (let index = 0; index < FILES; index++) {
    const second = index % 5 === 4;
    const number = `PORT3-C1-DWG-${second ? index - 1 : index}`;
    const path = `box-${index % 100}/${index}.pdf`;
    mkdirSync(join(folder, `box-${index % 100}`), { recursive: true });
    writeFileSync(
      join(folder, path),
      pdfFile(
        Array.from({ length: 28 }, (_, line) => `${number}: pile ${line} of sheet ${index} was driven to its set.`),
      ),
    );
    const described = `${number},แบบก่อสร้างฐานราก ${number},29/2/2567,CON1,CONS,DRAWING,PORT3,C1`;
    lines.push(`${described},${second ? "B" : "A"},${path.replace("/", "\\")},piling`);
  }
  writeFileSync(join(folder, "register.csv"), lines.join("\r\n"));
}

/** In MB. The launcher loads the command into its own process. */
function memoryOf(pid, field) {
  const [, kibibytes = 0] = new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8")) ?? [];
  return (kibibytes * 1024) / 1e6;
}

/** User and system time, which Linux counts in hundredths. Unlike the clock, it says much the same on a busy machine. */
function processorSeconds(pid) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1).split(" ").slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}

/** By the command of that checkout, or else of this one, beside its own server. */
async function timeImport(checkout) {
  const server = await serveInstance(await scratchInstance(), undefined, checkout);
  try {
    await layOutProject(await server.signInAsAdmin());
    const folder = join(server.folder, "register");
    writeRegister(folder);
    const args = ["import", "register", join(folder, "register.csv"), "--files", folder, "--json"];
    const stored = async () => (await runSql(server.dataDir, "select count(*) as files from files"))[0].files;

    const began = performance.now();
    const run = spawnBollard(args, server.env, undefined, checkout);
    const marks = [10, 25, 50, 75, 95];
    const points = [];
    let peak = 0;
    let busy = 0;
    while (run.child.exitCode === null && run.child.signalCode === null) {
      const [now, highest] = [memoryOf(run.child.pid, "VmRSS"), memoryOf(run.child.pid, "VmHWM")];
      peak = Math.max(peak, highest);
      busy = processorSeconds(run.child.pid);
      if (now > 0 && marks.length > 0 && (await stored()) >= (FILES * marks[0]) / 100)
        points.push({ percent: marks.shift(), seconds: (performance.now() - began) / 1000, memory: now });
      await Promise.race([setTimeout(Math.min(500, FILES / 10)), run.exited]);
    }
    const seconds = (performance.now() - began) / 1000;
    equal(await run.exited, 0, run.stderr);
    equal(await stored(), FILES);

    const again = spawnBollard(args, server.env, undefined, checkout);
    const repeated = await millisecondsOf(() => again.exited);
    deepEqual(JSON.parse(again.stdout).adds, { documents: 0, files: 0 });
    return { seconds, busy, points, peak, repeated };
  } finally {
    await server.stop();
  }
}

export async function importRegister() {
  const [release] = RELEASES;
  const old = await timeImport(buildRelease(release));
  const { seconds, busy, points, peak, repeated } = await timeImport();
  const files = `${FILES.toLocaleString("en")} files`;
  return [
    { name: `Import of ${files}`, value: seconds, unit: "s" },
    { name: `The same by release ${release.version}`, value: old.seconds, unit: "s" },
    { name: "Time against the release", value: (100 * seconds) / old.seconds, unit: "%", under: 50 },
    { name: "Command's processor time", value: busy, unit: "s" },
    { name: `The same in release ${release.version}`, value: old.busy, unit: "s" },
    ...points.flatMap(({ percent, seconds, memory }) => [
      { name: `Time at ${percent}% of the files`, value: seconds, unit: "s" },
      { name: `Memory at ${percent}% of the files`, value: memory, unit: "MB" },
    ]),
    {
      name: "Memory's growth, first point to last",
      value: points.at(-1).memory - points[0].memory,
      unit: "MB",
      under: 30,
    },
    { name: "Command's peak memory", value: peak, unit: "MB" },
    { name: "The same import again", value: repeated / 1000, unit: "s" },
  ];
}
