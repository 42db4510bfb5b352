"use client";

import { Circle, CircleCheck } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useOrganizations } from "@/components/places/choices";

/** For an administrator of a site that has no project yet. */
export function FirstSteps(): ReactNode {
  const t = useTranslations("documents.firstSteps");
  const hasOrganization = Boolean(useOrganizations()?.length);
  return (
    <div className="grid max-w-lg gap-3 rounded-lg border bg-panel p-5">
      <h2 className="font-semibold text-base">{t("title")}</h2>
      <ol className="grid gap-2">
        {(["organizations", "projects", "contracts"] as const).map((step) => (
          <li key={step} className="flex items-center gap-2">
            {step === "organizations" && hasOrganization ? (
              <CircleCheck className="size-4 text-success" />
            ) : (
              <Circle className="size-4 text-muted" />
            )}
            <Link className="link" prefetch={false} href={`/admin/${step}`}>
              {t(step)}
            </Link>
          </li>
        ))}
      </ol>
      <p className="text-muted">{t("then")}</p>
    </div>
  );
}
