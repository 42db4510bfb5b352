import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Day, Time } from "@/components/ui/formatted";
import { Notice } from "@/components/ui/notice";
import { Facts } from "@/components/ui/page";
import type { Detail } from "./words";

export function TransmittalFacts({ transmittal }: { transmittal: Detail }): ReactNode {
  const t = useTranslations();
  const { project, contract, issuedAt, respondBy, remarks, cancelledBecause } = transmittal;
  return (
    <>
      {cancelledBecause && (
        <Notice tone="warning">{t("transmittals.cancelledBecause", { reason: cancelledBecause })}</Notice>
      )}
      <Facts
        facts={[
          [t("documents.originator"), transmittal.from],
          [t("documents.recipients"), transmittal.to.join(", ")],
          [t("transmittals.cc"), transmittal.cc.join(", ")],
          [t("documents.place"), contract ? `${project} / ${contract}` : project],
          [t("transmittals.purpose"), t(`transmittals.purposes.${transmittal.purpose}`)],
          [t("transmittals.issuedAt"), issuedAt && <Time key="issued" value={issuedAt} />],
          [t("transmittals.respondBy"), respondBy && <Day key="due" value={respondBy} />],
        ]}
      />
      {remarks && <p className="wrap-anywhere whitespace-pre-line">{remarks}</p>}
    </>
  );
}
