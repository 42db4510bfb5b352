import type { Logger } from "pino";
import type { OpenDatabase } from "@/db/open";
import type { Database } from "@/db/pool";
import type { AuditKeyChain } from "@/server/platform/crypto/audit-key-chain";
import type { Hasher } from "@/server/platform/crypto/password-hasher";
import type { Limiters } from "@/server/platform/limits/limiters";
import type { OpenRequests } from "@/server/platform/limits/open-requests";
import type { SharedCounters } from "@/server/platform/limits/shared-window";
import type { UnderWay } from "@/server/platform/limits/under-way";
import type { Settings } from "@/server/platform/settings/load-settings";
import type { Storage } from "@/server/platform/storage/storage";
import type { Secrets } from "./load-secrets";
import type { RefusalFolder } from "./refusal-folder";
import type { RowProof } from "./rows/row-proof";
import type { SessionCache } from "./session-cache";

/** Everything that a process has one of. */
export interface Runtime extends Secrets {
  settings: Settings;
  now(): Date;
  log: Logger;
  /** It checks the rows that it reads, and vouches for those that it writes. */
  db: Database;
  rowProof: RowProof;
  database: Omit<OpenDatabase, "db" | "close">;
  storage: Storage;
  auditKeys: AuditKeyChain;
  hasher: Hasher;
  judgePassword: PasswordJudge;
  limiters: Limiters;
  underWay: UnderWay;
  openRequests: OpenRequests;
  /** Only with REDIS_URL. */
  sharedCounters?: SharedCounters;
  sessionCache: SessionCache;
  refusals: RefusalFolder;
  /** Only with METRICS_TOKEN. */
  metrics?: Metrics;
}

// Next loads each module anew for pages and for route handlers; only globalThis is common to them and the entry.
const shared = globalThis as { bollardRuntime?: Runtime };

export function shareRuntime(runtime: Runtime): void {
  shared.bollardRuntime = runtime;
}

export function currentRuntime(): Runtime {
  if (!shared.bollardRuntime) throw new Error("Start Bollard with `bollard serve`, not with `next start`.");
  return shared.bollardRuntime;
}

/** `known` are words that a guesser would try first. A password that is hard to guess gets no verdict. */
export type PasswordJudge = (password: string, known: string[]) => Promise<"listed" | "guessable" | undefined>;

export interface Metrics {
  timeRequest(path: string, status: number | string, seconds: number): void;
  countEvent(action: string): void;
  report(): Promise<Response>;
}
