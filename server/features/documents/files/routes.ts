import { guardedRoute } from "@/server/guard/doors/routes";
import { handleDownload, handlePreview } from "./download-route";
import { handleUpload } from "./upload-route";

// An upload too: only someone who sees the document is told that they may not add to it.
const reader = { kind: "permitted", permission: "document.read" } as const;

export const downloadRoute = guardedRoute(reader, handleDownload, "download");
export const previewRoute = guardedRoute(reader, handlePreview, "download");
export const uploadRoute = guardedRoute(reader, handleUpload, "upload");
