import { checkHealth } from "@/server/features/monitoring/health";
import { publicRoute } from "@/server/guard/doors/routes";

export const GET = publicRoute(checkHealth);
