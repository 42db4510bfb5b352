"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { optionsOf, useOrganizations } from "@/components/places/choices";
import { Checkbox, SelectField } from "@/components/ui/field";
import { Badge } from "@/components/ui/notice";
import { Table } from "@/components/ui/table";
import type { Choices } from "@/domain/imports/choices";
import type { Mapping } from "@/server/features/imports/report";

type Column = Mapping["sheets"][number]["columns"][number];

export interface ChoiceProps {
  choices: Choices;
  onChange(choices: Choices): void;
}

const UNREAD = "-";

function Sheets({ sheets, choices, onChange }: ChoiceProps & Pick<Mapping, "sheets">): ReactNode {
  const t = useTranslations("imports");
  const tables = sheets.filter(({ holdsTable }) => holdsTable);
  // Between several tables, nothing is chosen until the user has.
  const chosen =
    choices.sheet ?? (tables.length > 1 ? [] : sheets.flatMap(({ name = "", read }) => (read ? name : [])));
  const toggle = (name: string): void =>
    onChange({ ...choices, sheet: chosen.includes(name) ? chosen.filter((each) => each !== name) : [...chosen, name] });
  return (
    <fieldset className="flex min-w-0 flex-wrap gap-x-4">
      <legend className="mb-1 font-medium">{t("sheets")}</legend>
      {sheets.map(({ name = "", holdsTable }) => (
        <Checkbox
          key={name}
          label={name}
          hint={!holdsTable && t("noTable")}
          checked={chosen.includes(name)}
          onChange={() => toggle(name)}
        />
      ))}
    </fieldset>
  );
}

function Columns({ mapping, choices, onChange }: ChoiceProps & { mapping: Mapping }): ReactNode {
  const t = useTranslations("imports");
  const all = mapping.sheets.flatMap(({ columns }) => columns);
  // Sheets that share a header share its choice.
  const columns = all.filter(
    (column) =>
      column === (all.find(({ id, doubt }) => id === column.id && doubt) ?? all.find(({ id }) => id === column.id)),
  );
  const nameOf = (field: string): string => t(`fields.${field}` as "fields.number");

  function choose({ id }: Column, field: string): void {
    const beside = mapping.sheets.flatMap(({ columns }) => (columns.some((each) => each.id === id) ? columns : []));
    const isReplaced = (choice: string): boolean =>
      choice.endsWith(`=${id}`) || beside.some((each) => choice === `${field}=${each.id}`);
    const [column, ignore] = [
      (choices.column ?? []).filter((choice) => !isReplaced(choice)),
      (choices.ignore ?? []).filter((each) => each !== id),
    ];
    onChange(
      field === UNREAD
        ? { ...choices, column, ignore: [...ignore, id] }
        : { ...choices, column: [...column, `${field}=${id}`], ignore },
    );
  }

  const chooser = (column: Column): ReactNode => (
    <div className="grid justify-items-start gap-1">
      <select
        className="control min-w-36"
        aria-label={t("readAs", { header: column.header })}
        aria-invalid={Boolean(column.doubt)}
        value={column.doubt ? "" : (column.field ?? UNREAD)}
        onChange={({ target }) => choose(column, target.value)}
      >
        {column.doubt && <option value="">{t("choose")}</option>}
        <option value={UNREAD}>{t("unread")}</option>
        {mapping.fields.map((field) => (
          <option key={field} value={field}>
            {nameOf(field)}
          </option>
        ))}
      </select>
      {column.doubt && <Badge tone="warning">{t("looksLike", { field: nameOf(column.doubt) })}</Badge>}
    </div>
  );
  const headerOf = ({ header }: Column): string =>
    ({ "(sheet)": t("sheetName"), "(heading)": t("heading"), "(title)": t("title") })[header] ?? header;
  return (
    <Table
      label={t("mapping")}
      rows={columns}
      keyOf={({ id }) => id}
      empty={t("noRows")}
      columns={[
        {
          header: t("column"),
          cell: (column) => (
            <div className="wrap-anywhere">
              <span className="font-medium">{headerOf(column)}</span>
              <span className="ml-3 text-muted text-xs max-md:ml-0 max-md:block">
                {column.samples.map((value) => value.slice(0, 40)).join(" · ")}
              </span>
            </div>
          ),
        },
        { header: t("field"), cell: chooser },
      ]}
    />
  );
}

function UnknownNames({ unknown, choices, onChange }: ChoiceProps & { unknown: string[] }): ReactNode {
  const t = useTranslations("imports");
  const options = optionsOf(useOrganizations());
  const matched = new Map(
    (choices.organization ?? []).map((choice) => choice.split(/=(?=[^=]*$)/) as [string, string]),
  );
  const names = [...new Set([...matched.keys(), ...unknown])].sort();
  function match(name: string, code: string): void {
    const all = [...new Map(matched).set(name, code)].filter(([, each]) => each);
    onChange({ ...choices, organization: all.map((pair) => pair.join("=")) });
  }
  return (
    names.length > 0 && (
      <fieldset className="grid min-w-0 gap-3 sm:grid-cols-3">
        <legend className="mb-1 font-medium">{t("unknownNames")}</legend>
        {names.map((name) => (
          <SelectField
            key={name}
            label={name}
            options={options}
            blank={t("choose")}
            value={matched.get(name) ?? ""}
            onChange={({ target }) => match(name, target.value)}
          />
        ))}
      </fieldset>
    )
  );
}

/** How the table was read. `children` are further choices. */
export function MappingStep({
  mapping,
  disabled,
  children,
  ...props
}: ChoiceProps & { mapping: Mapping; disabled: boolean; children?: ReactNode }): ReactNode {
  const t = useTranslations("imports");
  if (mapping.sheets.length === 0) return null;
  return (
    <details open className="rounded-lg border px-3 py-2">
      <summary className="font-medium">{t("mapping")}</summary>
      <fieldset disabled={disabled} className="mt-2 grid min-w-0 grid-cols-1 gap-3">
        {mapping.sheets.length > 1 && <Sheets sheets={mapping.sheets} {...props} />}
        {children}
        <Columns mapping={mapping} {...props} />
        <UnknownNames unknown={mapping.unknownNames} {...props} />
      </fieldset>
    </details>
  );
}
