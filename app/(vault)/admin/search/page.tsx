import { pageTitle } from "@/i18n/page-title";

export { SearchIndexPage as default } from "@/components/search-index/search-index-page";
export const generateMetadata = pageTitle("search");
