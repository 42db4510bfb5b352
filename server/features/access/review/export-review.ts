import { z } from "zod";
import { scopeName } from "@/domain/scope";
import { scope } from "@/server/features/places/find-scope";
import type { ActorContext } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";
import { parseInput } from "@/server/platform/errors/describe";
import { attachment } from "@/server/platform/http/attachment";
import { everyRow } from "@/server/platform/limits/paging";
import { tableContentType, writeTable } from "@/server/platform/tables/write-table";
import { localTime } from "@/server/platform/text/local-day";
import { translate } from "@/server/platform/text/translate";
import { findGrantingScope } from "../grants/candidates";
import { type ReviewRow, reviewAccess } from "./review";

const exportQuery = z.object({
  scope,
  format: z.enum(["csv", "xlsx"]).default("xlsx"),
  flagged: z.stringbool().optional(),
});

const headers = [
  "common.username",
  "common.fullName",
  "common.organization",
  "access.role",
  "access.level",
  "access.scope",
  "access.relation",
  "access.until",
  "users.lastSignIn",
  "access.attention",
];

export async function exportReview(ctx: ActorContext, request: Request): Promise<Response> {
  const { format: asFormat, flagged: onlyFlagged, ...named } = Object.fromEntries(new URL(request.url).searchParams);
  const { format, ...query } = parseInput(exportQuery, { scope: named, format: asFormat, flagged: onlyFlagged });
  const found = await findGrantingScope(ctx, query.scope);
  await record(ctx, {
    action: "ACCESS_REVIEW_EXPORTED",
    entity: found.entity,
    scope: found.place,
    details: { scope: found.scope, format },
  });

  const say = (key: string): string => translate(ctx.request.locale, key);
  const time = (value: Date | null): string | null => value && localTime(value, ctx.settings.TIME_ZONE);
  const cellsOf = (row: ReviewRow): (string | null)[] => [
    row.username,
    row.name,
    row.organization,
    row.role,
    say(`access.levels.${row.scope.level}`),
    scopeName(row.scope),
    say(`access.relations.${row.relation}`),
    time(row.expiresAt),
    time(row.lastSignInAt),
    row.flags.map((flag) => say(`access.flags.${flag}`)).join(", "),
  ];
  const rows = everyRow(ctx, (page) => reviewAccess(ctx, { ...query, ...page }), cellsOf);
  const name = ["access-review", scopeName(found.scope).replace(" / ", "-"), time(ctx.now())?.slice(0, 10)]
    .filter(Boolean)
    .join("-");
  return attachment(`${name}.${format}`, tableContentType[format], writeTable(format, headers.map(say), rows));
}
