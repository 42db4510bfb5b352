import { z } from "zod";
import { EVERYWHERE } from "@/domain/place";
import type { ActorContext } from "@/server/guard/context";
import { requireAt } from "@/server/guard/reach/authorize";
import { translate } from "@/server/platform/text/translate";
import { checkDates } from "./dates";
import { type Finding, levels } from "./finding";
import { checkKeyPlace } from "./key-place";
import { checkOcr } from "./ocr";
import { checkAdministrators, checkAuditLog, checkLeavers, checkRedis, checkScanner } from "./safeguards";
import { checkSecrets } from "./secrets";
import { checkDatabase, checkMail, checkProvider, checkStore, checkWebhook } from "./services";
import { checkBackups, checkDiskSpace, checkFiles } from "./storage";
import { checkStrictness } from "./strictness";
import { checkCertificate, checkProxy } from "./transport";

const checks = {
  certificate: checkCertificate,
  proxy: checkProxy,
  secrets: checkSecrets,
  keys: checkKeyPlace,
  backups: checkBackups,
  audit: checkAuditLog,
  administrators: checkAdministrators,
  strict: checkStrictness,
  leavers: checkLeavers,
  scanner: checkScanner,
  ocr: checkOcr,
  redis: checkRedis,
  database: checkDatabase,
  mail: checkMail,
  webhook: checkWebhook,
  provider: checkProvider,
  disk: checkDiskSpace,
  store: checkStore,
  files: checkFiles,
  dates: checkDates,
};

export const examination = z.object({
  /** False if any finding is a problem. Warnings leave it true. */
  ok: z.boolean(),
  findings: z.array(
    z.object({
      check: z.string(),
      name: z.string(),
      level: z.enum(levels),
      seen: z.string(),
      todo: z.string().nullable(),
    }),
  ),
});

/** The worst first. */
export async function examine(ctx: ActorContext): Promise<z.output<typeof examination>> {
  requireAt(ctx.actor, "organization.manage", EVERYWHERE);
  const findings: z.output<typeof examination>["findings"] = [];
  for (const [check, run] of Object.entries(checks)) {
    // Listing a store that hangs would only take a minute more to say the same.
    if (check === "files" && findings.some(({ name }) => name === "storeAway")) continue;
    const found = await run(ctx).catch((error): Finding[] => [
      { name: "checkFailed", level: "problem", values: { check, cause: error.code ?? error.reason ?? error.name } },
    ]);
    for (const { name, level, values } of found) {
      const say = (part: string): string => translate(ctx.request.locale, `findings.${name}.${part}`, values);
      findings.push({ check, name, level, seen: say("seen"), todo: level === "ok" ? null : say("todo") });
    }
  }
  findings.sort((a, b) => levels.indexOf(b.level) - levels.indexOf(a.level));
  return { ok: findings.every(({ level }) => level !== "problem"), findings };
}
