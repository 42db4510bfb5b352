import { handleAuditExport } from "@/server/features/audit/export-records";
import { guardedRoute } from "@/server/guard/doors/routes";

export const GET = guardedRoute({ kind: "permitted", permission: "audit.read" }, handleAuditExport, "export");
