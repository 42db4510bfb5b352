import type { ReactNode } from "react";
import { LinkForm } from "@/components/entrance/link-form";
import { pageTitle } from "@/i18n/page-title";
import { currentRuntime } from "@/server/guard/runtime";

export const generateMetadata = pageTitle("reset");

export default function ResetPasswordPage(): ReactNode {
  return <LinkForm purpose="reset" rule={currentRuntime().settings.PASSWORD_RULE} />;
}
