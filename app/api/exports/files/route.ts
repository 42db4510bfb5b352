import { downloadZip } from "@/server/features/documents/zip/zip-route";
import { guardedRoute } from "@/server/guard/doors/routes";

export const GET = guardedRoute({ kind: "permitted", permission: "document.download" }, downloadZip, "export");
export const POST = GET;
