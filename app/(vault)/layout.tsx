import { redirect } from "next/navigation";
import { NextIntlClientProvider } from "next-intl";
import type { ReactNode } from "react";
import { ApiProvider } from "@/components/api/trpc";
import { Curtain } from "@/components/shell/curtain";
import { Shell } from "@/components/shell/shell";
import { ViewerProvider } from "@/components/shell/viewer";
import { requirePageSession } from "@/server/features/auth/browser/page-session";
import { profileOf } from "@/server/features/auth/profile";

/** The pages inside hold no data of their own: they ask procedures, which check for themselves. */
export default async function VaultLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const ctx = await requirePageSession();
  if (ctx.session.mustChangePassword) redirect(`/change-password?${new URLSearchParams({ next: ctx.path })}`);
  if (ctx.session.mustAddFactor) redirect(`/enrol?${new URLSearchParams({ next: ctx.path })}`);
  const site = {
    passwordRule: ctx.settings.PASSWORD_RULE,
    maxFileBytes: ctx.settings.MAX_FILE_BYTES,
    sendsMail: Boolean(ctx.settings.SMTP_URL),
  };
  return (
    <NextIntlClientProvider>
      <ApiProvider>
        <ViewerProvider profile={profileOf(ctx)} site={site}>
          <Curtain>
            <Shell>{children}</Shell>
          </Curtain>
        </ViewerProvider>
      </ApiProvider>
    </NextIntlClientProvider>
  );
}
