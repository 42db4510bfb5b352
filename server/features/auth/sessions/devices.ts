import { and, desc, eq, gt, isNull } from "drizzle-orm";
import { z } from "zod";
import { sessions } from "@/db/schema";
import { isLive } from "@/server/guard/caller/lifetime";
import type { SessionContext } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";
import { deviceName } from "@/server/platform/http/device-name";
import { isoTime } from "@/server/platform/text/fields";
import { endSession } from "./end-sessions";

export const device = z.object({
  id: z.string(),
  client: z.enum(["browser", "api"]),
  name: z.string().nullable(),
  ipAddress: z.string().nullable(),
  createdAt: isoTime,
  lastActiveAt: isoTime,
  current: z.boolean(),
});

export async function listDevices(ctx: SessionContext, userId: string): Promise<z.input<typeof device>[]> {
  const open = await ctx.db
    .select()
    .from(sessions)
    .where(and(eq(sessions.userId, userId), isNull(sessions.endedAt), gt(sessions.expiresAt, ctx.now())))
    .orderBy(desc(sessions.lastActiveAt))
    .limit(ctx.settings.MAX_PAGE_ROWS);
  return open
    .filter((session) => isLive(ctx, session))
    .map((session) => ({ ...session, name: deviceName(session.userAgent), current: session.id === ctx.session.id }));
}

export async function signOutDevice(ctx: SessionContext, userId: string, id: string): Promise<void> {
  const [session] = await ctx.db
    .select()
    .from(sessions)
    .where(and(eq(sessions.id, id), eq(sessions.userId, userId)));
  if (!session) throw new AppError("NOT_FOUND", { denied: { entity: { type: "session", id } } });
  await endSession(ctx, id, { action: "SESSION_ENDED" });
}
