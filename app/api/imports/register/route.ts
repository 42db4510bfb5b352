import { handlePlan } from "@/server/features/imports/register/plan-route";
import { guardedRoute } from "@/server/guard/doors/routes";

export const POST = guardedRoute({ kind: "permitted", permission: "document.import" }, handlePlan, "import");
