import { handleUpload } from "@/server/features/documents/files/upload-route";
import { guardedRoute } from "@/server/guard/doors/routes";

// Only someone who sees the document is told that they may not add to it.
export const POST = guardedRoute({ kind: "permitted", permission: "document.read" }, handleUpload, "upload");
