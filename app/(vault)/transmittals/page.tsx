import { pageTitle } from "@/i18n/page-title";

export { TransmittalsPage as default } from "@/components/transmittals/transmittals-page";
export const generateMetadata = pageTitle("transmittals");
