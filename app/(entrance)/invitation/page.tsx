import type { ReactNode } from "react";
import { LinkForm } from "@/components/entrance/link-form";
import { pageTitle } from "@/i18n/page-title";
import { currentRuntime } from "@/server/guard/runtime";

export const generateMetadata = pageTitle("invitation");

export default function InvitationPage(): ReactNode {
  return <LinkForm purpose="invitation" rule={currentRuntime().settings.PASSWORD_RULE} />;
}
