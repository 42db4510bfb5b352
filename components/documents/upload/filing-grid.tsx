"use client";

import { clsx } from "clsx";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useViewer } from "@/components/shell/viewer";
import type { Tone } from "@/components/ui/notice";
import { Badge } from "@/components/ui/notice";
import type { Reading } from "@/domain/files/read-name";
import type { Effect, Row } from "./plan-filing";
import { effectOf } from "./plan-filing";
import { UploadLine } from "./upload-list";
import type { Uploads } from "./use-uploads";

const tones: Record<Effect, Tone> = {
  create: "success",
  revise: "success",
  join: "neutral",
  older: "warning",
  namesake: "warning",
  superseded: "danger",
  refused: "danger",
};
const columns = "grid grid-cols-[1fr_4.5rem] gap-x-2 gap-y-1 px-3 md:grid-cols-[3fr_4.5rem_4fr_11rem]";

interface GridProps {
  uploads: Uploads;
  rows: Row[];
  /** New documents take the project's next numbers. */
  numbering: boolean;
  onEdit(row: Row, changes: Partial<Reading>): void;
}

function GridRow({ uploads, rows, row, numbering, onEdit }: GridProps & { row: Row }): ReactNode {
  const t = useTranslations("documents");
  const { organization } = useViewer();
  const effect = effectOf(row, rows);
  const settled = uploads.busy || row.uploads.some(({ state }) => state === "stored");
  const field = (name: keyof Reading, maxLength: number, fixed = false): ReactNode => (
    <input
      aria-label={`${t(name)}: ${row.uploads[0]?.file.name}`}
      className={clsx("control h-8", name === "title" && "max-md:col-span-2")}
      value={name === "number" && fixed ? "…" : row[name]}
      maxLength={maxLength}
      disabled={settled || fixed}
      required
      onChange={({ target }) => onEdit(row, { [name]: target.value })}
    />
  );
  return (
    <li className={clsx(columns, "items-center py-2")}>
      {field("number", 120, numbering && !row.known)}
      {field("revision", 20)}
      {field("title", 500, Boolean(row.known))}
      <div className="max-md:col-span-2">
        <Badge tone={tones[effect]}>{t(`effects.${effect}`)}</Badge>
      </div>
      <div className="col-span-full text-xs">
        {row.known && row.known.originator !== organization && (
          <p className="text-warning">{t("ofAnother", { originator: row.known.originator })}</p>
        )}
        {row.known?.refusal && <p className="text-danger">{row.known.refusal}</p>}
        {(effect === "older" || effect === "namesake" || effect === "superseded") && (
          <p className="text-warning">{t(`effectHints.${effect}`, { label: row.revision })}</p>
        )}
        {row.uploads.map((upload) => (
          <UploadLine key={upload.key} uploads={uploads} upload={upload} />
        ))}
      </div>
    </li>
  );
}

export function FilingGrid(props: GridProps): ReactNode {
  const t = useTranslations("documents");
  return (
    <div className="overflow-hidden rounded-lg border">
      <div aria-hidden className={clsx(columns, "bg-panel py-1.5 text-muted text-xs max-md:hidden")}>
        {(["number", "rev", "title", "effect"] as const).map((name) => (
          <span key={name}>{t(name)}</span>
        ))}
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, also once all its fields are disabled */}
      <ul tabIndex={0} aria-label={t("new")} className="max-h-[42vh] divide-y overflow-y-auto">
        {props.rows.map((row) => (
          <GridRow key={row.key} {...props} row={row} />
        ))}
      </ul>
    </div>
  );
}
