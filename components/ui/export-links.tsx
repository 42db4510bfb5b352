import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { sessionFetch } from "@/components/api/session";
import { Button, buttonClass } from "./button";

interface Export {
  name: string;
  query: Record<string, string>;
}

/** A form, and not `fetch`, so that the browser streams the answer to disk. */
async function postForDownload(action: string, fields: Export["query"]): Promise<void> {
  // A link is redirected through a renewal of the session, which a form's body would not survive.
  // If the server is away, the browser says so for the form as it would for a link.
  const answer = await sessionFetch("/api/trpc/auth.me").catch(() => undefined);
  if (answer?.status === 401) return;
  const form = Object.assign(document.createElement("form"), { method: "post", action, hidden: true });
  for (const [name, value] of Object.entries(fields))
    form.append(Object.assign(document.createElement("input"), { name, value }));
  document.body.appendChild(form).submit();
  form.remove();
}

/** A plain link, unless it would spell out search words. */
export function ExportLink({
  name,
  query,
  ...shown
}: Export & { "aria-label"?: string; children: ReactNode }): ReactNode {
  const path = `/api/exports/${name}`;
  if (query.query) return <Button {...shown} onClick={() => postForDownload(path, query)} />;
  // Commas stay as they are: encoded, a list of ids would not fit in the address.
  const search = new URLSearchParams(query).toString().replaceAll("%2C", ",");
  return <a {...shown} className={buttonClass()} href={`${path}?${search}`} />;
}

export function ExportLinks({ name, query }: Export): ReactNode {
  const t = useTranslations("common");
  return (["xlsx", "csv"] as const).map((format) => (
    <ExportLink
      key={format}
      name={name}
      query={{ ...query, format }}
      aria-label={t("exportAs", { format: format === "csv" ? "CSV" : "Excel" })}
    >
      <Download />
      {format === "csv" ? "CSV" : "Excel"}
    </ExportLink>
  ));
}
