import { permitted, router } from "@/server/guard/doors/procedures";
import { pageOf } from "@/server/platform/limits/paging";
import { auditQuery, listRecords } from "./list-records";
import { liveBatch, watchRecords } from "./live";
import { overview, overviewOf, overviewQuery } from "./overview";
import { verdict } from "./proof/findings";
import { logStatus, statusOfLog, verifyOnRequest } from "./proof/status";
import { auditRecord, recordFilters } from "./query";

const auditor = permitted("audit.read");

export const auditRouter = router({
  list: auditor
    .input(auditQuery.prefault({}))
    .output(pageOf(auditRecord))
    .query(({ ctx, input }) => listRecords(ctx, input)),

  live: auditor
    .meta({ guard: { kind: "permitted", permission: "audit.read" }, yields: liveBatch })
    .input(recordFilters.prefault({}))
    .subscription(({ ctx, input, signal }) => watchRecords(ctx, input, signal)),

  overview: auditor
    .input(overviewQuery.prefault({}))
    .output(overview)
    .query(({ ctx, input }) => overviewOf(ctx, input)),

  status: auditor.output(logStatus).query(({ ctx }) => statusOfLog(ctx)),

  verify: auditor.output(verdict).mutation(({ ctx }) => verifyOnRequest(ctx)),
});
