import type { Logger } from "pino";
import type { Database } from "@/db/pool";
import type { Runtime } from "@/server/guard/runtime";
import type { Settings } from "@/server/platform/settings/load-settings";

/** Opens an instance whose database `restore` fills before it is migrated. */
export type OpenInstance = (options: {
  settings: Settings;
  log: Logger;
  restore(db: Database): Promise<void>;
}) => Promise<{ runtime: Runtime; close(): Promise<void> }>;
