import { handleViewerAsset } from "@/server/features/documents/files/preview/viewer-assets";
import { publicRoute } from "@/server/guard/doors/routes";

export const GET = publicRoute(handleViewerAsset);
