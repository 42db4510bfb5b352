import { and, desc, eq, lt } from "drizzle-orm";
import { v7 as uuid } from "uuid";
import { z } from "zod";
import { apiTokens } from "@/db/schema";
import { permissions } from "@/domain/permissions";
import { holdsAnywhere } from "@/server/guard/actor";
import { TOKEN_PREFIX } from "@/server/guard/caller/authenticate-token";
import type { SessionContext } from "@/server/guard/context";
import { changeAccess } from "@/server/guard/reach/change-access";
import { aboutUser } from "@/server/guard/record/about";
import { record } from "@/server/guard/record/record";
import { randomToken, sha256 } from "@/server/platform/crypto/secrets";
import { AppError } from "@/server/platform/errors/app-error";
import { type Page, type PageRequest, readPage } from "@/server/platform/limits/paging";
import { dayOrTime, id, isoTime, text } from "@/server/platform/text/fields";
import { lastMoment } from "@/server/platform/text/local-day";
import { changeOwnCredentials } from "../factors/manage-factors";

export const newToken = z.strictObject({
  name: text(80),
  permissions: z.array(z.enum(permissions)).min(1).max(100),
  expiresAt: dayOrTime,
});

export const tokenSummary = z.object({
  id: z.string(),
  name: z.string(),
  permissions: z.array(z.string()),
  createdAt: isoTime,
  expiresAt: isoTime,
  lastUsedAt: isoTime.nullable(),
});

export function createToken(
  ctx: SessionContext,
  input: z.output<typeof newToken>,
): Promise<{ id: string; token: string }> {
  const expiresAt = lastMoment(input.expiresAt, ctx.settings.TIME_ZONE);
  if (expiresAt <= ctx.now()) throw new AppError("EXPIRY_IN_PAST", { field: "expiresAt" });
  const described = { id: uuid(), name: input.name, permissions: [...new Set(input.permissions)], expiresAt };
  const token = TOKEN_PREFIX + randomToken();
  return changeOwnCredentials(ctx, { action: "API_TOKEN_CREATED", details: { new: described } }, async (tx) => {
    if (!described.permissions.every((each) => holdsAnywhere(tx.actor, each)))
      throw new AppError("EXCEEDS_OWN_RIGHTS", { field: "permissions" });
    await tx.db
      .insert(apiTokens)
      .values({ ...described, userId: tx.actor.id, tokenHash: sha256(token), createdAt: tx.now() });
    return { id: described.id, token };
  });
}

export function listTokens(ctx: SessionContext, page: PageRequest): Promise<Page<z.input<typeof tokenSummary>>> {
  return readPage(ctx, page, {
    key: id,
    rows: (after, limit) =>
      ctx.db
        .select()
        .from(apiTokens)
        .where(and(eq(apiTokens.userId, ctx.actor.id), after ? lt(apiTokens.id, after) : undefined))
        .orderBy(desc(apiTokens.id))
        .limit(limit),
    keyOf: (token) => token.id,
  });
}

export function revokeToken(ctx: SessionContext, tokenId: string): Promise<void> {
  return changeAccess(ctx, async (tx) => {
    const mine = and(eq(apiTokens.id, tokenId), eq(apiTokens.userId, tx.actor.id));
    const [token] = await tx.db.select().from(apiTokens).where(mine);
    if (!token) throw new AppError("NOT_FOUND", { denied: {} });
    await tx.db.delete(apiTokens).where(mine);
    await record(tx, {
      action: "API_TOKEN_REVOKED",
      ...aboutUser(ctx.session.user),
      details: { old: { id: tokenId, name: token.name } },
    });
  });
}
