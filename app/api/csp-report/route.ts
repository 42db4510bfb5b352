import { logPolicyReport } from "@/server/features/monitoring/policy-reports";
import { publicRoute } from "@/server/guard/doors/routes";

export const POST = publicRoute(logPolicyReport);
