import { join } from "node:path";
import type { Settings } from "@/server/platform/settings/load-settings";

export const restoreMarker = (settings: Settings): string => join(settings.DATA_DIR, "restore-unfinished");
