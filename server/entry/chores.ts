import { logCheckpoint } from "@/server/features/audit/proof/checkpoints";
import { verifyDaily } from "@/server/features/audit/proof/verify-daily";
import { watchRights } from "@/server/features/audit/rows/watch-rights";
import { answerForgotPassword } from "@/server/features/auth/forgot-password";
import { expireSessions } from "@/server/features/auth/sessions/expire-sessions";
import { rescanHeldFiles } from "@/server/features/documents/files/scan/rescan";
import { sweepLooseFiles } from "@/server/features/file-store/loose-files";
import { monitorRecords } from "@/server/features/monitoring/monitor";
import type { Couriers } from "@/server/features/outbox/deliver";
import { deliverOutbox } from "@/server/features/outbox/deliver";
import { sendMail } from "@/server/features/outbox/send-mail";
import { sendWebhook } from "@/server/features/outbox/send-webhook";
import { indexNewDocuments } from "@/server/features/search/index/descriptions";
import { indexWaitingFiles } from "@/server/features/search/index-files";
import { readScans } from "@/server/features/search/ocr/read-scans";
import { mailNotices } from "@/server/features/transmittals/notices";
import { sweepUploads } from "@/server/features/uploads/expiry";
import { backUpWhenDue } from "@/server/operations/backup/schedule";
import { rewrapStragglers } from "@/server/operations/rotation/stragglers";
import type { Chore } from "./repeat-chores";

const couriers: Couriers = {
  "mail-1": sendMail,
  "webhook-1": sendWebhook,
  "forgot-password-1": answerForgotPassword,
};

/** The server's. Each is safe to run in several processes at once. */
export const chores: Chore[] = [
  { name: "count refusals", everyMs: 5000, run: (ctx) => ctx.refusals.flush(ctx.now()) },
  { name: "expire sessions", everyMs: 60_000, run: expireSessions },
  { name: "sweep uploads", everyMs: 60_000, run: sweepUploads },
  { name: "sweep loose files", everyMs: 60_000, run: sweepLooseFiles },
  { name: "scan held files", everyMs: 15_000, run: rescanHeldFiles },
  { name: "index new documents", everyMs: 1000, run: indexNewDocuments },
  { name: "index waiting files", everyMs: 1000, run: indexWaitingFiles },
  { name: "read scans", everyMs: 1000, run: readScans },
  {
    name: "verify the audit log",
    everyMs: 3_600_000,
    run: (ctx, stopped) => ctx.database.alone("verification", () => verifyDaily(ctx, stopped)),
  },
  { name: "watch the rows of rights", everyMs: 20_000, run: watchRights },
  { name: "rewrap stragglers", everyMs: 60_000, run: rewrapStragglers },
  { name: "back up", everyMs: 60_000, run: backUpWhenDue },
  { name: "log a checkpoint", everyMs: 600_000, run: logCheckpoint },
  { name: "monitor the audit log", everyMs: 500, run: monitorRecords },
  { name: "mail about transmittals", everyMs: 5000, run: mailNotices },
  { name: "deliver the outbox", everyMs: 1000, run: (ctx) => deliverOutbox(ctx, couriers) },
];
