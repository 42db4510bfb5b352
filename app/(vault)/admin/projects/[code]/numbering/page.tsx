import { pageTitle } from "@/i18n/page-title";

export { NumberingPage as default } from "@/components/projects/numbering-page";
export const generateMetadata = pageTitle("numbering");
