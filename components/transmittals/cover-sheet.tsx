"use client";

import { Printer } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { renderSVG } from "uqr";
import { Button } from "@/components/ui/button";
import { Day, formatSize } from "@/components/ui/formatted";
import { PendingPage } from "@/components/ui/pending-page";
import { TabTitle } from "@/components/ui/tab-title";
import { TextLink } from "@/components/ui/text-link";
import { TransmittalFacts } from "./transmittal-facts";
import { useTransmittal } from "./use-transmittal";

/** Printed by the browser, which sets Thai rightly where PDF libraries drop its tone marks. */
export function CoverSheet(): ReactNode {
  const t = useTranslations();
  const { data: transmittal, error } = useTransmittal();
  if (error || !transmittal) return <PendingPage title={t("transmittals.coverSheet")} failure={error} />;
  const address = `${location.origin}/transmittals/${transmittal.id}`;
  return (
    <div className="mx-auto grid max-w-4xl grid-cols-1 gap-4 p-4 md:p-6 print:block print:space-y-4 print:p-0 print:text-[10pt]">
      <TabTitle name={`${transmittal.number ?? t("transmittals.draft")} ${t("transmittals.coverSheet")}`} />
      <div className="flex items-center justify-between print:hidden">
        <TextLink href={`/transmittals/${transmittal.id}`}>{t("transmittals.back")}</TextLink>
        <Button look="primary" onClick={() => window.print()}>
          <Printer />
          {t("transmittals.print")}
        </Button>
      </div>
      <div className="flex items-start justify-between gap-4">
        <div className="wrap-anywhere min-w-0">
          <p className="text-muted">{t("titles.transmittal")}</p>
          <h1 className="font-semibold text-2xl">{transmittal.number ?? t("transmittals.draft")}</h1>
          <p className="text-base">{transmittal.subject}</p>
        </div>
        <img
          className="size-28 shrink-0"
          alt={address}
          src={`data:image/svg+xml,${encodeURIComponent(renderSVG(address, { border: 4 }))}`}
        />
      </div>
      <TransmittalFacts transmittal={transmittal} />
      <table className="w-full text-left">
        <thead className="text-muted text-xs">
          <tr>
            {["#", t("documents.number"), t("documents.rev"), t("transmittals.titleAndFiles")].map((header) => (
              <th key={header} scope="col" className="py-1 pr-3 font-medium">
                {header}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {transmittal.items.map((item, index) => (
            <tr key={item.documentId} className="break-inside-avoid border-t align-baseline *:py-1.5 *:pr-3">
              <td>{index + 1}</td>
              <td className="wrap-anywhere w-1/4 font-medium">{item.number}</td>
              <td>{item.revision}</td>
              <td className="wrap-anywhere">
                {item.title}{" "}
                {item.date && (
                  <span className="text-muted">
                    · <Day value={item.date} />
                  </span>
                )}
                {item.files.map(({ id, name, size, sha256 }) => (
                  <p key={id} className="text-muted text-xs">
                    {name} · {formatSize(size)}
                    <span className="block font-mono print:text-[7pt]">SHA-256 {sha256}</span>
                  </p>
                ))}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <div className="wrap-anywhere break-inside-avoid border-t pt-2 text-muted text-xs">
        <p>
          {t("transmittals.manifestHash")} <span className="font-mono">{transmittal.manifestHash}</span>
        </p>
        <p>{address}</p>
        <div className="mt-14 grid grid-cols-3 gap-6 *:border-edge *:border-t *:pt-1">
          <p>{t("transmittals.receivedBy")}</p>
          <p>{t("transmittals.signature")}</p>
          <p>{t("documents.date")}</p>
        </div>
      </div>
    </div>
  );
}
