import { tmpdir } from "node:os";
import { basename } from "node:path";
import { unpackDebianPackages } from "@/server/platform/system/debian-packages";
import { findPrograms } from "@/server/platform/system/find-programs";

/** A program from this machine, or else from Debian's packages. Run it with `env` added. */
export async function debianProgram(path, packages, probeArgs) {
  const [program] = findPrograms([basename(path)]);
  if (program) return { program, env: {} };
  return unpackDebianPackages({ name: basename(path), packages, program: path, probeArgs, fallbackCacheDir: tmpdir() });
}
