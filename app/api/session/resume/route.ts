import { resumeAt } from "@/server/features/auth/browser/renew-cookies";
import { publicRoute } from "@/server/guard/doors/routes";

export const GET = publicRoute(resumeAt);
