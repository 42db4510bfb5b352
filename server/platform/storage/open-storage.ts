import type { Logger } from "pino";
import type { Settings } from "@/server/platform/settings/load-settings";
import { createDiskStorage } from "./disk";
import type { Storage } from "./storage";

export async function openStorage(settings: Settings, log: Logger): Promise<Storage> {
  return settings.S3_BUCKET
    ? (await import("./s3")).createS3Storage(settings, log)
    : createDiskStorage(settings.FILES_DIR);
}
