import { randomUUID } from "node:crypto";
import type { Locale } from "@/domain/locales";
import { isDeadlock } from "@/server/platform/errors/database";
import type { Actor } from "./actor";
import type { Runtime } from "./runtime";
import type { Session } from "./session";

export interface RequestFacts {
  id: string;
  /** None for a command or a background job. */
  address: string | null;
  userAgent: string | null;
  locale: Locale;
}

/** What every use case is given. */
export interface Context extends Runtime {
  request: RequestFacts;
  actor?: Actor;
}

export interface ActorContext extends Context {
  actor: Actor;
}

export interface SessionContext extends ActorContext {
  actor: Actor & { id: string };
  session: Session;
}

export function systemContext(runtime: Runtime): Context {
  return { ...runtime, request: { id: randomUUID(), address: null, userAgent: "bollard", locale: "en" } };
}

/** If such a service hung, each transaction that waited for it would keep a connection, until none was left. */
function outOfReach<T extends object>(service: string): T {
  return new Proxy({} as T, {
    get() {
      throw new Error(`A transaction must not wait for ${service}`);
    },
  });
}

const outside = {
  storage: outOfReach<Runtime["storage"]>("the store"),
  limiters: outOfReach<Runtime["limiters"]>("Redis"),
};

/** Runs `work` again after a deadlock, so it must change nothing but the database. */
export async function inTransaction<C extends Context, T>(ctx: C, work: (ctx: C) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await ctx.db.transaction((db) => work({ ...ctx, ...outside, db }));
    } catch (error) {
      if (attempt === 3 || !isDeadlock(error)) throw error;
    }
  }
}

/** Reads the database as it is at one moment, while others go on writing. */
export function inReadOnlySnapshot<C extends Context, T>(ctx: C, work: (ctx: C) => Promise<T>): Promise<T> {
  return ctx.db.transaction((db) => work({ ...ctx, db }), {
    isolationLevel: "repeatable read",
    accessMode: "read only",
  });
}
