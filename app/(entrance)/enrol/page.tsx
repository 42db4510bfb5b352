import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { ApiProvider } from "@/components/api/trpc";
import { Enrolment } from "@/components/entrance/enrolment";
import { landingPath } from "@/domain/landing";
import { pageTitle } from "@/i18n/page-title";
import { requirePageSession } from "@/server/features/auth/browser/page-session";

export const generateMetadata = pageTitle("enrol");

export default async function EnrolPage(props: { searchParams: Promise<{ next?: string }> }): Promise<ReactNode> {
  const { session } = await requirePageSession();
  const landing = landingPath((await props.searchParams).next);
  if (session.mustChangePassword || !session.mustAddFactor) redirect(landing);
  return (
    <ApiProvider>
      <Enrolment landing={landing} />
    </ApiProvider>
  );
}
