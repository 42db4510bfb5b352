import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Context } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";

/** What pdf.js loads by itself. No WebAssembly: the CSP forbids it, so the decoders in JavaScript are used. */
const ASSET =
  /^(legacy\/build\/pdf\.worker\.min\.mjs|wasm\/openjpeg_nowasm_fallback\.js|cmaps\/[\w-]+\.bcmap|standard_fonts\/[\w-]+\.(pfb|ttf))$/;

// Asked for in this way, so that the bundler leaves the look-up to run time.
const load = process.getBuiltinModule("node:module").createRequire(import.meta.url);
const MANIFEST = "pdfjs-dist/package.json";

/** Public, because a worker cannot renew a token. The version in the path lets browsers keep each file for good. */
export async function handleViewerAsset(_: Context, __: Request, params: { path?: unknown }): Promise<Response> {
  const [version, ...parts] = Array.isArray(params.path) ? params.path : [];
  const asset = parts.join("/");
  if (version !== load(MANIFEST).version || !ASSET.test(asset)) throw new AppError("NOT_FOUND");
  const bytes = await readFile(join(/* turbopackIgnore: true */ dirname(load.resolve(MANIFEST)), asset)).catch(
    (error: NodeJS.ErrnoException) => {
      throw error.code === "ENOENT" ? new AppError("NOT_FOUND") : error;
    },
  );
  return new Response(bytes, {
    headers: {
      "content-type": asset.endsWith("js") ? "text/javascript; charset=utf-8" : "application/octet-stream",
      "cache-control": "public, max-age=31536000, immutable",
    },
  });
}
