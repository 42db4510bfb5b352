import { handleMetrics } from "@/server/features/monitoring/metrics-route";
import { publicRoute } from "@/server/guard/doors/routes";

// It has a token of its own, in place of a user's.
export const GET = publicRoute(handleMetrics);
