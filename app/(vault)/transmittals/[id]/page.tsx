import { pageTitle } from "@/i18n/page-title";

export { TransmittalPage as default } from "@/components/transmittals/transmittal-page";
export const generateMetadata = pageTitle("transmittal");
