import { spawnSync } from "node:child_process";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unpackDebianPackages } from "@/server/platform/system/debian-packages";

/** The addresses that Debian's fail2ban-regex finds in a log, with the filter that Bollard ships. */
export async function bannable(logFile) {
  const { root, program, env } = await unpackDebianPackages({
    name: "fail2ban",
    packages: ["fail2ban", "python3-minimal", "python3.11-minimal", "libpython3.11-minimal", "libpython3.11-stdlib"],
    program: "usr/bin/python3",
    fallbackCacheDir: tmpdir(),
  });
  const filter = join(import.meta.dirname, "../../deploy/fail2ban/filter.d/bollard.conf");
  const { status, stdout, stderr } = spawnSync(
    program,
    [join(root, "usr/bin/fail2ban-regex"), "-o", "ip", logFile, filter],
    {
      env: { ...env, PYTHONHOME: join(root, "usr"), PYTHONPATH: join(root, "usr/lib/python3/dist-packages") },
      encoding: "utf8",
    },
  );
  if (status !== 0) throw new Error(`fail2ban-regex failed: ${stdout}${stderr}`);
  return stdout.split("\n").filter(Boolean);
}
