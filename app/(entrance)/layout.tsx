import { headers } from "next/headers";
import { NextIntlClientProvider } from "next-intl";
import { getMessages, getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { LanguageSwitch } from "@/components/shell/language-switch";
import { Logo } from "@/components/shell/logo";
import { Notice } from "@/components/ui/notice";
import { currentRuntime } from "@/server/guard/runtime";
import { HOST_HEADER } from "@/server/platform/http/internal-headers";

export default async function EntranceLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { common, titles, entrance, password, factors } = await getMessages();
  const t = await getTranslations("entrance");
  const url = currentRuntime().settings.PUBLIC_URL;
  const elsewhere = (await headers()).get(HOST_HEADER)?.toLowerCase() !== new URL(url).host;
  return (
    <NextIntlClientProvider messages={{ common, titles, entrance, password, factors }}>
      <main className="grid min-h-dvh place-items-center bg-panel p-4">
        <div className="grid w-full max-w-sm gap-4">
          <div className="flex items-center justify-between">
            <Logo />
            <LanguageSwitch />
          </div>
          {elsewhere && (
            <Notice tone="warning">
              {t("otherHost")}{" "}
              <a className="break-all underline" href={url}>
                {url}
              </a>
            </Notice>
          )}
          <div className="rounded-xl border bg-page p-6 shadow-xs">{children}</div>
        </div>
      </main>
    </NextIntlClientProvider>
  );
}
