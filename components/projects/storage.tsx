"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api } from "@/components/api/trpc";
import type { Organization } from "@/components/places/choices";
import { useViewer } from "@/components/shell/viewer";
import { Action } from "@/components/ui/action";
import { TextField } from "@/components/ui/field";
import { formatSize } from "@/components/ui/formatted";
import { Badge } from "@/components/ui/notice";
import { Facts, Section } from "@/components/ui/page";

type Storage = NonNullable<Organization["storage"]>;

const GIB = 2 ** 30;
const NEARLY_FULL = 0.9;

export function StorageUse({ storage: { stored, arriving, quota } }: { storage: Storage }): ReactNode {
  const t = useTranslations("projects.storage");
  const used = stored + arriving;
  if (quota === null) return formatSize(used);
  return (
    <>
      <span className="mr-2">{t("usedOf", { used: formatSize(used), quota: formatSize(quota) })}</span>
      {used >= quota ? (
        <Badge tone="danger">{t("full")}</Badge>
      ) : (
        used >= quota * NEARLY_FULL && <Badge tone="warning">{t("nearlyFull")}</Badge>
      )}
    </>
  );
}

function SetQuota({ code, ownQuota }: { code: string; ownQuota: number | null }): ReactNode {
  const t = useTranslations();
  return (
    <Action
      label={t("projects.storage.setQuota")}
      confirm={t("common.save")}
      run={({ optional }) => {
        const typed = optional("storageQuota");
        const storageQuota = typed === null ? null : Math.round(Number(typed) * GIB);
        return api.organizations.update.mutate({ code, storageQuota });
      }}
    >
      <TextField
        name="storageQuota"
        type="number"
        min={0}
        step="any"
        label={t("projects.storage.quotaInGiB")}
        hint={t("projects.storage.quotaHint")}
        defaultValue={ownQuota === null ? "" : Number((ownQuota / GIB).toPrecision(7))}
      />
    </Action>
  );
}

export function StorageSection({ code, storage }: { code: string; storage: Storage }): ReactNode {
  const t = useTranslations("projects.storage");
  const setsQuotas = useViewer().globalPermissions.includes("organization.manage");
  const { arriving, quota, ownQuota } = storage;
  return (
    <Section
      title={t("title")}
      description={t("hint")}
      actions={setsQuotas && <SetQuota code={code} ownQuota={ownQuota} />}
    >
      <Facts
        facts={[
          [t("used"), <StorageUse key="use" storage={storage} />],
          [t("arriving"), formatSize(arriving)],
          [t("quota"), quota === null ? t("none") : t(ownQuota === null ? "sites" : "own")],
        ]}
      />
    </Section>
  );
}
