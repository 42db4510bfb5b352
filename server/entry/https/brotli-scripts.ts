import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { packageRoot } from "@/server/platform/system/package-root";
import type { Handler } from "./front-door";

const SCRIPT = /^\/_next\/static\/chunks\/(\w[\w.~-]*\.js)$/;
const ACCEPTS_BROTLI = /(^|,)\s*br\s*(;\s*q=(1|0\.\d*[1-9])|,|$)/i;

/** Serves the copy of a script that the build compressed with Brotli. Next offers only gzip, which is a sixth larger. */
export function withBrotliScripts(next: Handler): Handler {
  const folder = join(packageRoot(), ".next/static/chunks");
  return async (request, response) => {
    const name = SCRIPT.exec(request.url ?? "")?.[1];
    const wanted = name && ACCEPTS_BROTLI.test(request.headers["accept-encoding"] ?? "");
    const bytes = wanted && (await readFile(join(folder, `${name}.br`)).catch(() => undefined));
    if (!bytes) return next(request, response);
    response.writeHead(200, {
      "content-type": "application/javascript; charset=UTF-8",
      "content-encoding": "br",
      "content-length": bytes.length,
      // A script is named by its content.
      "cache-control": "public, max-age=31536000, immutable",
      vary: "Accept-Encoding",
    });
    response.end(bytes);
  };
}
