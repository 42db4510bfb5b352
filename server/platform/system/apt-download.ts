import { mkdir, readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { OperatorError } from "@/server/platform/errors/operator-error";
import type { HeldLock } from "./process-lock.js";
import { runProgram } from "./run-program.js";

const APT_ENVIRONMENT = /^(PATH|HOME|APT_CONFIG|SSL_CERT_(FILE|DIR)|(https?|no)_proxy)$/i;

// The system's hooks tidy and refresh the system's own caches, which a private download must leave alone.
const WITHOUT_HOOKS = ["Pre-Invoke", "Post-Invoke", "Post-Invoke-Success"]
  .map((hook) => `#clear APT::Update::${hook};\n`)
  .join("");

/**
 * Downloads packages, and those of their dependencies that this machine lacks, and returns the archives' paths.
 * apt uses the machine's sources and checks their signatures, but writes only under `workDir`, so any user can do it.
 */
export async function downloadWithApt(packages: string[], workDir: string, lock: HeldLock): Promise<string[]> {
  const [lists, archives, config] = [join(workDir, "lists"), join(workDir, "archives"), join(workDir, "apt.conf")];
  for (const folder of [lists, archives]) await mkdir(join(folder, "partial"), { recursive: true });
  await writeFile(config, WITHOUT_HOOKS);

  const options = [
    `Dir::State::Lists=${lists}`,
    `Dir::State::extended_states=${join(workDir, "extended_states")}`,
    `Dir::Cache=${workDir}`,
    `Dir::Cache::Archives=${archives}`,
    "Debug::NoLocking=true",
    "Acquire::Languages=none",
    "Acquire::Retries=2",
    "Acquire::http::Timeout=20",
  ].flatMap((option) => ["-o", option]);
  const inherited = Object.entries(process.env).filter(([name]) => APT_ENVIRONMENT.test(name));
  const env = { ...Object.fromEntries(inherited), LC_ALL: "C" };
  const apt = (...args: string[]) => runProgram("apt-get", ["-q", "-c", config, ...options, ...args], { env, lock });

  // One broken source fails the update, yet the others may well hold what is needed: let the download decide.
  const update = await apt("update");
  // --reinstall gets the named packages even where they are installed, so the unpacked tree is whole.
  const download = await apt("install", "-y", "--download-only", "--reinstall", "--no-install-recommends", ...packages);
  if (!download.ok) {
    const causes = [/^(?:E:|W: Failed) .*/m.exec(update.output)?.[0], /^E: .*/m.exec(download.output)?.[0]];
    throw new OperatorError(`apt could not download ${packages.join(", ")} (${causes.filter(Boolean).join("; ")})`);
  }
  return (await readdir(archives)).filter((name) => name.endsWith(".deb")).map((name) => join(archives, name));
}
