"use client";

import { Circle, CircleCheck } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useId } from "react";
import { useAllContracts, useOrganizations, useProjects } from "@/components/places/choices";
import { NewContract, NewOrganization, NewProject } from "@/components/projects/new-places";
import { TextLink } from "@/components/ui/text-link";
import { NewUser } from "@/components/users/new-user";

/** Each step opens its form here, as soon as that form has something to offer. */
export default function Checklist({ hasColleague }: { hasColleague: boolean }): ReactNode {
  const t = useTranslations("documents.firstSteps");
  const heading = useId();
  const organizations = useOrganizations()?.length ?? 0;
  const projects = useProjects()?.length ?? 0;
  const contracts = useAllContracts()?.length ?? 0;
  const steps = [
    { name: "organizations", count: organizations, isOpen: true, Add: NewOrganization },
    { name: "projects", count: projects, isOpen: organizations > 0, Add: NewProject },
    { name: "contracts", count: contracts, isOpen: projects > 0, Add: NewContract },
    { name: "colleague", count: Number(hasColleague), isOpen: projects > 0, Add: NewUser },
  ] as const;
  const next = steps.find(({ count }) => count === 0);
  return (
    <section aria-labelledby={heading} className="grid gap-3 rounded-lg border bg-panel p-4">
      <h2 id={heading} className="font-semibold text-base">
        {t(next ? "title" : "ready")}
      </h2>
      <ol className="grid gap-4 sm:grid-cols-2 lg:grid-cols-4">
        {steps.map(({ name, count, isOpen, Add }) => (
          <li key={name} className="flex gap-2">
            {count > 0 ? (
              <CircleCheck role="img" aria-label={t("done")} className="mt-1 size-4 shrink-0 text-success" />
            ) : (
              <Circle className="mt-1 size-4 shrink-0 text-muted" />
            )}
            <div className="grid content-between justify-items-start gap-2">
              <p>{t(name)}</p>
              <div className="flex flex-wrap items-center gap-x-2 gap-y-1 text-xs">
                {isOpen && <Add small look={name === next?.name ? "primary" : "plain"} />}
                {name !== "colleague" && count > 0 && t("added", { count })}
                {name === "colleague" && isOpen && !hasColleague && (
                  <TextLink href="/admin/users?access=none">{t("existing")}</TextLink>
                )}
              </div>
            </div>
          </li>
        ))}
      </ol>
    </section>
  );
}
