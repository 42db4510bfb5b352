import { type Algorithm, Ratelimit } from "@upstash/ratelimit";
import { Redis } from "ioredis";
import type { Logger } from "pino";

const TIMEOUT_MS = 300;
/** After a failure Redis is left alone this long, so that a hung one does not slow every call. */
const REST_MS = 2000;

export interface SharedCounters {
  /** Counts in Redis, and in `own` beside it, so that a failure of Redis gives nobody a fresh allowance. */
  window(limit: number, windowMs: number, own: Algorithm<unknown>): Algorithm<unknown>;
  answers(): Promise<boolean>;
  close(): void;
}

type Script = (keyCount: number, ...keysAndArguments: unknown[]) => Promise<unknown>;

/** All that @upstash/ratelimit asks of a client. Stock Redis refuses its scripts' first line, which changes their SHA. */
function forUpstash(redis: Redis): object {
  const names = new Map<string, string>();
  return {
    evalsha: () => Promise.reject(new Error("NOSCRIPT")),
    eval(script: string, keys: string[], args: unknown[]) {
      const name = names.get(script) ?? `limit${names.size}`;
      if (!names.has(script)) redis.defineCommand(name, { lua: script.replace(/^\s*#!lua.*/, "") });
      names.set(script, name);
      return (redis as unknown as Record<string, Script>)[name]?.(keys.length, ...keys, ...args);
    },
  };
}

export async function connectCounters(url: string, log: Logger): Promise<SharedCounters> {
  const redis = new Redis(url, {
    lazyConnect: true,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    commandTimeout: TIMEOUT_MS,
    connectTimeout: 3000,
    retryStrategy: () => 500,
  }).on("error", () => {});
  const client = forUpstash(redis);
  let failedAt: number | undefined;

  function noteFailure(error: unknown): undefined {
    if (failedAt === undefined)
      log.warn(
        { cause: (error as Error).message.slice(0, 100) },
        "Redis is away; this process counts rate limits by itself",
      );
    failedAt = performance.now();
  }

  async function ask<T>(question: () => Promise<T>): Promise<T | undefined> {
    if (failedAt !== undefined && performance.now() - failedAt < REST_MS) return undefined;
    return question().then((answer) => {
      if (failedAt !== undefined) log.info("Redis is back; rate limits are shared again");
      failedAt = undefined;
      return answer;
    }, noteFailure);
  }

  await redis.connect().catch(noteFailure);
  return {
    window(limit, windowMs, ownAlgorithm) {
      const [shared, own] = [Ratelimit.slidingWindow(limit, `${windowMs} ms`)(), ownAlgorithm()];
      const on = (context: unknown): Parameters<typeof shared.limit>[0] =>
        ({ ...(context as object), redis: client }) as never;
      const both: ReturnType<Algorithm<unknown>> = {
        async limit(context, key) {
          const alone = await own.limit(context, key);
          return (await ask(() => shared.limit(on(context), key))) ?? alone;
        },
        getRemaining: async (context, key) =>
          (await ask(() => shared.getRemaining(on(context), key))) ?? own.getRemaining(context, key),
        async resetTokens(context, key) {
          await own.resetTokens(context, key);
          await ask(() => shared.resetTokens(on(context), key));
        },
      };
      return () => both;
    },
    answers: () => redis.ping().then(Boolean, () => false),
    close: () => redis.disconnect(),
  };
}
