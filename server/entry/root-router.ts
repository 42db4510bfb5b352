import { accessRouter, audienceProcedure, rolesRouter } from "@/server/features/access/router";
import { auditRouter } from "@/server/features/audit/router";
import { tokensRouter } from "@/server/features/auth/api-tokens/router";
import { authRouter } from "@/server/features/auth/router";
import { filesRouter, revisionsRouter } from "@/server/features/documents/revisions/router";
import { documentProcedures, viewsRouter } from "@/server/features/documents/router";
import { registerImportRouter } from "@/server/features/imports/register/router";
import { alertsRouter } from "@/server/features/monitoring/router";
import { numberingRouter } from "@/server/features/numbering/router";
import { contractsRouter, organizationsRouter, projectsRouter } from "@/server/features/projects/router";
import { searchIndexRouter } from "@/server/features/search/admin/router";
import { transmittalsRouter } from "@/server/features/transmittals/router";
import { usersRouter } from "@/server/features/users/router";
import { router } from "@/server/guard/doors/procedures";
import { doctorRouter } from "@/server/operations/doctor/router";

export const appRouter = router({
  auth: authRouter,
  tokens: tokensRouter,
  organizations: organizationsRouter,
  projects: projectsRouter,
  contracts: contractsRouter,
  users: usersRouter,
  access: accessRouter,
  roles: rolesRouter,
  documents: { ...documentProcedures, audience: audienceProcedure },
  views: viewsRouter,
  revisions: revisionsRouter,
  files: filesRouter,
  transmittals: transmittalsRouter,
  numbering: numberingRouter,
  registerImport: registerImportRouter,
  audit: auditRouter,
  alerts: alertsRouter,
  searchIndex: searchIndexRouter,
  doctor: doctorRouter,
});

export type AppRouter = typeof appRouter;
