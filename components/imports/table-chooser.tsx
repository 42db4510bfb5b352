"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { SelectField } from "@/components/ui/field";
import { FileField } from "./file-field";
import type { ChosenTable } from "./use-preview";

const encodings = [
  { value: "utf-8", label: "UTF-8" },
  { value: "windows-874", label: "Windows-874 (ไทย)" },
  { value: "windows-1252", label: "Windows-1252" },
];

export function TableChooser(props: {
  table: ChosenTable | undefined;
  hint: string;
  disabled?: boolean;
  onChange(table: ChosenTable): void;
}): ReactNode {
  const t = useTranslations("imports");
  const { table, disabled, onChange } = props;

  async function choose(input: HTMLInputElement): Promise<void> {
    const [file] = input.files ?? [];
    if (!file) return;
    onChange({
      choice: Date.now(),
      name: file.name,
      bytes: new Blob([await file.arrayBuffer()]),
      // A corrected copy of the same file keeps what was chosen for it.
      options: table?.name === file.name ? table.options : {},
    });
  }

  const option = (name: "encoding" | "dateOrder", options: typeof encodings): ReactNode => (
    <SelectField
      label={t(name)}
      options={options}
      blank={t("automatic")}
      disabled={disabled || !table}
      value={table?.options[name] ?? ""}
      onChange={({ target }) => table && onChange({ ...table, options: { ...table.options, [name]: target.value } })}
    />
  );
  return (
    <div className="grid gap-3 sm:grid-cols-[2fr_1fr_1fr]">
      <FileField
        label={t("table")}
        hint={props.hint}
        chosen={table?.name}
        accept=".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"
        disabled={disabled}
        onChange={({ target }) => choose(target)}
      />
      {option("encoding", encodings)}
      {option("dateOrder", [
        { value: "day-first", label: t("dayFirst") },
        { value: "month-first", label: t("monthFirst") },
      ])}
    </div>
  );
}
