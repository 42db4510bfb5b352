import { z } from "zod";
import { permitted, router } from "@/server/guard/doors/procedures";
import { pageOf } from "@/server/platform/limits/paging";
import { auditQuery, listRecords } from "./list-records";
import { liveBatch, watchRecords } from "./live";
import { overview, overviewOf, overviewQuery } from "./overview";
import { findPeople, peopleQuery, person } from "./people";
import { verdict } from "./proof/findings";
import { bareVerdict, lastVerification, logStatus, statusOfLog, verifyOnRequest } from "./proof/status";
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

  people: auditor
    .input(peopleQuery)
    .output(z.array(person))
    .query(({ ctx, input }) => findPeople(ctx, input.query)),

  overview: auditor
    .input(overviewQuery.prefault({}))
    .output(overview)
    .query(({ ctx, input }) => overviewOf(ctx, input)),

  status: auditor.output(logStatus).query(({ ctx }) => statusOfLog(ctx)),

  lastVerified: auditor.output(bareVerdict).query(({ ctx }) => lastVerification(ctx)),

  verify: auditor.output(verdict).mutation(({ ctx }) => verifyOnRequest(ctx)),
});
