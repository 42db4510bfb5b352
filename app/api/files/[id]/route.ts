import { handleDownload } from "@/server/features/documents/files/download-route";
import { guardedRoute } from "@/server/guard/doors/routes";

export const GET = guardedRoute({ kind: "permitted", permission: "document.read" }, handleDownload);
export const HEAD = GET;
