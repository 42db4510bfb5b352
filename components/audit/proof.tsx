"use client";

import { useQuery } from "@tanstack/react-query";
import { ShieldCheck } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api, type Outputs, trpc } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";
import { CopyField } from "@/components/ui/copy-field";
import { Time } from "@/components/ui/formatted";
import { Badge, Notice } from "@/components/ui/notice";

function Verdict({
  verdict: { ok, records, rows, findings, findingCount },
}: {
  verdict: Outputs["audit"]["verify"];
}): ReactNode {
  const t = useTranslations("audit");
  const checkpoint = useQuery(trpc.audit.status.queryOptions()).data?.checkpoint;
  if (!ok) {
    const said = findings.map(({ kind, record = 0, seal = 0, table = "", key = "" }) =>
      t(`findings.${kind}`, { record, seal, table, key }),
    );
    return (
      <Notice tone="danger">
        <p className="font-medium">{t("tampered", { count: findingCount })}</p>
        {[...new Set(said)].slice(0, 10).map((line) => (
          <p key={line} className="wrap-anywhere">
            {line}
          </p>
        ))}
        {findings.some(({ table }) => table) && <p className="mt-2">{t("settleRows")}</p>}
      </Notice>
    );
  }
  return (
    <>
      <Notice tone="success">{t("intact", { records, rows })}</Notice>
      {checkpoint && (
        <CopyField label={t("checkpoint")} hint={t("checkpointHint")} value={JSON.stringify(checkpoint)} />
      )}
    </>
  );
}

export function VerifyButton(): ReactNode {
  const t = useTranslations("audit");
  return (
    <Action
      look="primary"
      icon={<ShieldCheck />}
      label={t("verify")}
      description={t("verifyHint")}
      run={() => api.audit.verify.mutate()}
      outcome={(verdict) => <Verdict verdict={verdict} />}
    />
  );
}

export function LastVerified(): ReactNode {
  const t = useTranslations("audit");
  const verified = useQuery(trpc.audit.lastVerified.queryOptions()).data;
  if (verified === null) return <Badge>{t("neverVerified")}</Badge>;
  return (
    verified && (
      <Badge tone={verified.ok ? "success" : "danger"}>
        {t(verified.ok ? "verifiedAt" : "failedAt")} <Time value={verified.time} />
      </Badge>
    )
  );
}
