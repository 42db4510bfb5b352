"use client";

import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api, trpc } from "@/components/api/trpc";
import type { Contract } from "@/components/places/choices";
import { useNameInPath } from "@/components/ui/names-in-path";
import { TextLink } from "@/components/ui/text-link";
import { codesIn, OrganizationsField } from "./fields";
import { PlacePage } from "./place-page";

export function ContractPage(): ReactNode {
  const t = useTranslations();
  const [project, code] = [useNameInPath("project"), useNameInPath("code")];
  const documents = (
    <TextLink href={`/documents?${new URLSearchParams({ project, contract: code })}`}>{t("common.show")}</TextLink>
  );
  return (
    <PlacePage<Contract>
      scope={{ level: "contract", project, contract: code }}
      found={useQuery(trpc.contracts.list.queryOptions({ project, code }))}
      editing="contract.edit"
      facts={({ parties }) => [
        [t("common.project"), project],
        [t("projects.parties"), parties.join(", ")],
        [t("titles.documents"), documents],
      ]}
      fields={({ parties }) => (
        <OrganizationsField
          name="parties"
          label={t("projects.parties")}
          hint={t("projects.leavingHint")}
          chosen={parties}
        />
      )}
      update={(changes, values) =>
        api.contracts.update.mutate({ project, code, ...changes, parties: values && codesIn(values, "parties") })
      }
    />
  );
}
