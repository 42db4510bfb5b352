import { handleCalls } from "@/server/entry/handle-calls";
import { publicRoute } from "@/server/guard/doors/routes";

// Each procedure has a guard of its own.
export const GET = publicRoute(handleCalls);
export const POST = GET;
