import { setTimeout as sleep } from "node:timers/promises";
import { asPdf, thaiLetter } from "../support/made-scans";
import { layOutProject } from "../support/scratch";
import { startServerProcess } from "../support/server-process";
import { runSql } from "../support/sql";
import { millisecondsOf, percentile } from "./measure";
import { medianOf, ratioOf, sideBySide } from "./side-by-side";

const SCANS = 100;
const PHASE_MS = 6000;
const PAUSE_MS = 10;

async function until(isReached) {
  for (const end = Date.now() + 300_000; !(await isReached()); await sleep(200))
    if (Date.now() > end) throw new Error("OCR has not moved for five minutes");
}

export async function ocr() {
  const server = await startServerProcess({ OCR: "true" });
  try {
    const admin = await server.signInAsAdmin();
    await layOutProject(admin);
    const scan = asPdf(await thaiLetter(300), { dpi: 300 });
    for (let number = 0; number < SCANS; number++) {
      const { id } = await admin.mutate("documents.create", { project: "PORT3", number: `${number}`, title: "Letter" });
      await admin.upload(id, scan, { name: "letter.pdf" });
    }
    const sql = (statement) => runSql(server.dataDir, statement);
    const progress = async () => (await admin.query("searchIndex.progress")).ocr;
    await until(async () => (await progress()).pages === SCANS);
    // Or the first rounds would measure the compiler.
    for (let call = 0; call < 3000; call++) await admin.query("auth.me");

    async function probe() {
      const latencies = [];
      for (const end = performance.now() + PHASE_MS; performance.now() < end; await sleep(PAUSE_MS))
        latencies.push(await millisecondsOf(() => admin.query("auth.me")));
      return percentile(latencies, 95);
    }
    const isReading = async () => (await sql("select 1 from ocr_jobs where claim is not null")).length > 0;
    const rates = [];
    const { quiet, busy } = await sideBySide(
      {
        async quiet() {
          await sql("update ocr_jobs set due_at = '2999-01-01' where claim is null");
          await until(async () => !(await isReading()));
          return probe();
        },
        async busy() {
          await sql("update ocr_jobs set due_at = '2000-01-01' where claim is null");
          await until(isReading);
          const before = await progress();
          const p95 = await probe();
          const after = await progress();
          if (after.done === SCANS || after.failed > 0) throw new Error("The backlog ran out, or a page failed");
          rates.push(((after.done - before.done) * 60_000) / PHASE_MS);
          return p95;
        },
      },
      { rounds: 5 },
    );
    return [
      medianOf("auth.me, quiet: 95th percentile", quiet, "ms"),
      medianOf("auth.me, during the backlog: 95th percentile", busy, "ms"),
      ratioOf("That percentile during the backlog, against quiet", busy, quiet, "×", { under: 2 }),
      medianOf("Pages read meanwhile", rates, "/min"),
    ];
  } finally {
    await server.stop();
  }
}
