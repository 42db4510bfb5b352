import { exportReview } from "@/server/features/access/review/export-review";
import { guardedRoute } from "@/server/guard/doors/routes";

export const GET = guardedRoute({ kind: "permitted", permission: "access.grant" }, exportReview, "export");
