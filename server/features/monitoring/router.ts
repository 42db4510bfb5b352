import { z } from "zod";
import { auditRecord } from "@/server/features/audit/query";
import { done, permitted, router } from "@/server/guard/doors/procedures";
import { pageOf } from "@/server/platform/limits/paging";
import { id } from "@/server/platform/text/fields";
import {
  acknowledgeAlert,
  acknowledgement,
  alertQuery,
  alertSummary,
  countOpenAlerts,
  evidenceOf,
  listAlerts,
  openAlerts,
} from "./alerts";

export const alertsRouter = router({
  list: permitted("audit.read")
    .input(alertQuery.prefault({}))
    .output(pageOf(alertSummary))
    .query(({ ctx, input }) => listAlerts(ctx, input)),

  count: permitted("audit.read")
    .output(openAlerts)
    .query(({ ctx }) => countOpenAlerts(ctx)),

  evidence: permitted("audit.read")
    .input(z.strictObject({ id }))
    .output(z.array(auditRecord))
    .query(({ ctx, input }) => evidenceOf(ctx, input.id)),

  acknowledge: permitted("access.grant")
    .input(acknowledgement)
    .output(done)
    .mutation(({ ctx, input }) => acknowledgeAlert(ctx, input)),
});
