import type { ReactNode } from "react";
import { LinkForm } from "@/components/entrance/link-form";
import { pageTitle } from "@/i18n/page-title";
import { currentRuntime } from "@/server/guard/runtime";

export const generateMetadata = pageTitle("setup");

export default function SetUpPage(): ReactNode {
  return <LinkForm purpose="setup" rule={currentRuntime().settings.PASSWORD_RULE} />;
}
