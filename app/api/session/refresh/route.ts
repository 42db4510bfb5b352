import { refreshCookies } from "@/server/features/auth/browser/renew-cookies";
import { publicRoute } from "@/server/guard/doors/routes";

export const POST = publicRoute(refreshCookies);
