import { exportRegister } from "@/server/features/documents/export/export-register";
import { guardedRoute } from "@/server/guard/doors/routes";

export const GET = guardedRoute({ kind: "permitted", permission: "document.read" }, exportRegister, "export");
export const POST = GET;
