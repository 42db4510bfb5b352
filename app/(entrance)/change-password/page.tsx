import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { ForcedChange } from "@/components/entrance/forced-change";
import { landingPath } from "@/domain/landing";
import { pageTitle } from "@/i18n/page-title";
import { requirePageSession } from "@/server/features/auth/browser/page-session";

export const generateMetadata = pageTitle("changePassword");

export default async function ChangePasswordPage(props: {
  searchParams: Promise<{ next?: string }>;
}): Promise<ReactNode> {
  const { session, settings } = await requirePageSession();
  const landing = landingPath((await props.searchParams).next);
  if (!session.mustChangePassword) redirect(landing);
  return <ForcedChange username={session.user.username} rule={settings.PASSWORD_RULE} landing={landing} />;
}
