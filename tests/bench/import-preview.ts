import { ok } from "node:assert";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createWriteStream, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { writeTable } from "@/server/platform/tables/write-table";
import { sessionOf } from "@/tests/support/people";
import { layOutProject } from "@/tests/support/scratch";
import { startSite } from "@/tests/support/site";
import { describe } from "./site-text";

const ROWS = 200_000;
const HEADERS = ["Number", "Title", "Date", "From", "To", "Type", "Project", "Contract", "Revision", "Remarks"];

function* rows(count) {
  for (let index = 0; index < count; index++) {
    const date = new Date(Date.UTC(2020, 0, 1 + (index % 1500))).toISOString().slice(0, 10);
    yield [
      `PORT3-DOC-${index}`,
      describe(index, 1, index).title,
      date,
      "CON1",
      "CONS, OWNER",
      "Letter",
      "PORT3",
      "C1",
      "A",
      `Box ${index}`,
    ];
  }
}

/** The command's own high-water mark, read until it ends. */
async function dryRun(site, table, files) {
  const child = spawn(
    process.execPath,
    ["dist/bollard.js", "import", "register", table, "--files", files, "--dry-run", "--json"],
    { env: site.env, stdio: ["ignore", "pipe", "inherit"] },
  );
  const [started, chunks] = [performance.now(), []];
  let peak = 0;
  child.stdout.on("data", (chunk) => chunks.push(chunk));
  const timer = setInterval(() => {
    peak = Math.max(
      peak,
      Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))?.[1] ?? 0) / 1000,
    );
  }, 20);
  child.on("exit", () => clearInterval(timer));
  await once(child, "close");
  return { peak, seconds: (performance.now() - started) / 1000, report: JSON.parse(Buffer.concat(chunks)) };
}

export async function importPreview() {
  const site = await startSite();
  try {
    await layOutProject(await sessionOf(site));
    const [files, figures] = [join(site.folder, "empty"), []];
    mkdirSync(files);
    for (const [format, count, under] of [
      ["csv", ROWS, 400],
      ["xlsx", ROWS, 400],
      ["csv", ROWS + 1, 300],
    ]) {
      const table = join(site.folder, `register.${format}`);
      await pipeline(writeTable(format, HEADERS, rows(count)), createWriteStream(table));
      const { peak, seconds, report } = await dryRun(site, table, files);
      ok(
        count > ROWS
          ? /MAX_IMPORT_ROWS/.test(report.errors[0].cause)
          : report.rows.length === count && report.errors.length === 0,
      );
      figures.push(
        { name: `${count} rows of ${format}: peak memory`, value: peak, unit: "MB", under },
        { name: "  time", value: seconds, unit: "s" },
      );
    }
    return figures;
  } finally {
    await site.stop();
  }
}
