import { isNotNull } from "drizzle-orm";
import { ocrJobs } from "@/db/schema";
import { ocrAvailability } from "@/server/features/search/ocr/availability";
import { installedTesseract, packagesFor } from "@/server/features/search/ocr/find-tesseract";
import type { Context } from "@/server/guard/context";
import { canUnpackDebianPackages } from "@/server/platform/system/debian-packages";
import type { Finding } from "./finding";

/** It fetches nothing. */
export async function checkOcr(ctx: Context): Promise<Finding[]> {
  const availability = await ocrAvailability(ctx);
  const count = await ctx.db.$count(ocrJobs, isNotNull(ocrJobs.priority));
  const values = { count, packages: packagesFor(ctx.settings).join(" ") };
  if (availability === "off") return [{ name: "ocrOff", level: count > 0 ? "warning" : "ok", values }];
  if (await installedTesseract(ctx.settings)) return [{ name: "ocrInstalled", level: "ok", values }];
  return availability === "working" && canUnpackDebianPackages()
    ? [{ name: "ocrFetched", level: "ok", values }]
    : [{ name: "ocrMissing", level: "warning", values }];
}
