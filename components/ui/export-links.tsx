import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { buttonClass } from "./button";

/** Commas stay as they are: encoded, a list of ids would not fit in the address. */
export function addressOf(query: Record<string, string>): string {
  return new URLSearchParams(query).toString().replaceAll("%2C", ",");
}

export function ExportLinks({ name, query }: { name: string; query: Record<string, string> }): ReactNode {
  const t = useTranslations("common");
  return (["xlsx", "csv"] as const).map((format) => (
    <a
      key={format}
      className={buttonClass()}
      aria-label={t("exportAs", { format: format === "csv" ? "CSV" : "Excel" })}
      href={`/api/exports/${name}?${addressOf({ ...query, format })}`}
    >
      <Download />
      {format === "csv" ? "CSV" : "Excel"}
    </a>
  ));
}
