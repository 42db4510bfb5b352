import type { ReactNode } from "react";
import { ForgotForm } from "@/components/entrance/forgot-form";
import { pageTitle } from "@/i18n/page-title";
import { currentRuntime } from "@/server/guard/runtime";

export const generateMetadata = pageTitle("forgot");

export default function ForgotPasswordPage(): ReactNode {
  return <ForgotForm sendsMail={Boolean(currentRuntime().settings.SMTP_URL)} />;
}
