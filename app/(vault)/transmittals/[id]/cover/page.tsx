import { pageTitle } from "@/i18n/page-title";

export { CoverSheet as default } from "@/components/transmittals/cover-sheet";
export const generateMetadata = pageTitle("transmittal");
