"use client";

import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { type Column, Table } from "@/components/ui/table";
import type { Problem } from "@/domain/imports/problem";
import { byCause, countOf, rowRanges } from "@/domain/imports/problem";
import type { ImportReport } from "@/server/features/imports/report";

const STEP = 200;

function Numbered<Row>(props: { label: string; rows: readonly Row[]; columns: Column<Row>[] }): ReactNode {
  const t = useTranslations();
  const [shown, setShown] = useState(STEP);
  const rows = props.rows.slice(0, shown);
  return (
    <>
      <Table {...props} rows={rows} keyOf={(row) => rows.indexOf(row)} empty={t("imports.noRows")} />
      {shown < props.rows.length && (
        <Button className="justify-self-center" onClick={() => setShown(shown + STEP)}>
          {t("common.more")}
        </Button>
      )}
    </>
  );
}

function placeOf({ row, rows, sheet }: Pick<Problem, "row" | "rows" | "sheet">): string {
  return [rows?.length ? rowRanges(rows) : (row ?? "–"), sheet && `(${sheet})`].filter(Boolean).join(" ");
}

/** A line for each cause. */
export function Errors({ errors }: { errors: readonly Problem[] }): ReactNode {
  const t = useTranslations("imports");
  return (
    <Numbered<Problem>
      label={t("errors")}
      rows={byCause(errors)}
      columns={[
        { header: t("row"), cell: placeOf },
        { header: t("column"), cell: ({ column }) => column ?? "–" },
        {
          header: t("cause"),
          cell: ({ cause, rows }) => (rows?.length ? `${cause} (${t("inRows", { count: rows.length })})` : cause),
        },
      ]}
    />
  );
}

/** The errors if there are any, else each row as it was understood. */
export function Report<Row extends { row: number }>(props: {
  report: Omit<ImportReport<Row>, "written">;
  columns: Column<Row>[];
}): ReactNode {
  const t = useTranslations("imports");
  const { rows, errors, notes } = props.report;
  const number = { header: t("row"), cell: placeOf };
  return (
    <>
      {notes.length > 0 && (
        <Notice>
          {notes.map((note) => (
            <p key={note}>{note}</p>
          ))}
        </Notice>
      )}
      {errors.length > 0 ? (
        <>
          <Notice tone="danger">{t("errorCount", { count: countOf(errors) })}</Notice>
          <Errors errors={errors} />
        </>
      ) : (
        <Numbered label={t("rows")} rows={rows} columns={[number, ...props.columns]} />
      )}
    </>
  );
}
