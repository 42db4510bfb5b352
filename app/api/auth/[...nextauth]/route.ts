import { handleNextAuth } from "@/server/features/auth/browser/next-auth";
import { publicRoute } from "@/server/guard/doors/routes";

export const GET = publicRoute(handleNextAuth);
export const POST = GET;
