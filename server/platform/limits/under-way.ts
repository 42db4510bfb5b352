import { AppError } from "@/server/platform/errors/app-error";
import type { Settings } from "@/server/platform/settings/load-settings";

const settingOf = {
  download: "MAX_DOWNLOADS_AT_ONCE",
  export: "MAX_EXPORTS_AT_ONCE",
  import: "MAX_IMPORTS_AT_ONCE",
  upload: "MAX_UPLOADS_AT_ONCE",
  verification: "MAX_VERIFICATIONS_AT_ONCE",
} as const;

export type LongWork = keyof typeof settingOf;

/** The rate limit counts requests as they come. This counts those that stay, for each user, so that none can crowd out the rest. */
export interface UnderWay {
  claim(requestId: string, userId: string, work: LongWork): void;
  /** Once a request's handler has ended, and its answer is sent or given up. */
  release(requestId: string): void;
}

export function createUnderWay(settings: Settings): UnderWay {
  const claims = new Map<string, string>();
  return {
    claim(requestId, userId, work) {
      const key = `${work}/${userId}`;
      const setting = settingOf[work];
      const limit = settings[setting];
      if ([...claims.values()].filter((each) => each === key).length >= limit)
        throw new AppError("TOO_MANY_AT_ONCE", { values: { limit, setting }, retryAfter: 5 });
      claims.set(requestId, key);
    },
    release: (requestId) => void claims.delete(requestId),
  };
}
