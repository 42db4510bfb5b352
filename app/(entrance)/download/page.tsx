import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Heading } from "@/components/entrance/heading";
import { buttonClass } from "@/components/ui/button";
import { HOME, ownPath } from "@/domain/landing";
import { pageTitle } from "@/i18n/page-title";

export const generateMetadata = pageTitle("download");

export default async function DownloadPage(props: { searchParams: Promise<{ next?: string }> }): Promise<ReactNode> {
  const t = await getTranslations();
  return (
    <div className="grid gap-4">
      <Heading title={t("titles.download")}>{t("download.hint")}</Heading>
      <a className={buttonClass({ look: "primary" })} href={ownPath((await props.searchParams).next)}>
        {t("download.start")}
      </a>
      <a className={buttonClass({ look: "quiet" })} href={HOME}>
        {t("common.toDocuments")}
      </a>
    </div>
  );
}
