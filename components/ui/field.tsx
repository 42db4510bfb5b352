"use client";

import clsx from "clsx";
import { type ComponentProps, type ReactNode, useId } from "react";
import { useFieldError } from "./form";

export interface Labelled {
  label: string;
  hint?: ReactNode;
}

export interface Option {
  value: string;
  label: string;
}

interface ControlProps {
  id: string;
  "aria-invalid": boolean;
  "aria-describedby": string;
}

/** A label, a control, and under it the hint and the server's refusal. */
export function Field(props: Labelled & { name?: string; children(control: ControlProps): ReactNode }): ReactNode {
  const id = useId();
  const error = useFieldError(props.name);
  return (
    <div className="grid min-w-0 content-start gap-1" data-field={props.name}>
      <label htmlFor={id} className="font-medium">
        {props.label}
      </label>
      {props.children({ id, "aria-invalid": Boolean(error), "aria-describedby": `${id}-notes` })}
      <div id={`${id}-notes`} className="grid gap-1 text-muted text-xs empty:hidden">
        <FieldError message={error} />
        {props.hint}
      </div>
    </div>
  );
}

function FieldError({ message }: { message: string | undefined }): ReactNode {
  return message ? (
    <p role="alert" className="font-medium text-danger text-xs">
      {message}
    </p>
  ) : null;
}

export function TextField({
  label,
  hint,
  suggestions,
  ...input
}: Labelled & ComponentProps<"input"> & { suggestions?: readonly string[] }): ReactNode {
  const list = useId();
  return (
    <Field label={label} hint={hint} name={input.name}>
      {(control) => (
        <>
          <input className="control" autoComplete="off" list={suggestions && list} {...control} {...input} />
          {suggestions && (
            <datalist id={list}>
              {suggestions.map((value) => (
                <option key={value} value={value} />
              ))}
            </datalist>
          )}
        </>
      )}
    </Field>
  );
}

type SelectProps = Labelled & ComponentProps<"select"> & { options: readonly Option[]; blank?: string };

export function SelectField({ label, hint, options, blank, ...select }: SelectProps): ReactNode {
  return (
    <Field label={label} hint={hint} name={select.name}>
      {(control) => (
        // A default applies only to the options that a select is born with.
        <select
          key={select.defaultValue === undefined ? 0 : options.length}
          className="control"
          {...control}
          {...select}
        >
          {blank !== undefined && <option value="">{blank}</option>}
          {options.map((option) => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function Checkbox({ label, hint, ...input }: Labelled & ComponentProps<"input">): ReactNode {
  return (
    <label className="flex items-start gap-2 py-0.5">
      <input type="checkbox" className="mt-0.5 size-4.5 shrink-0 accent-accent" {...input} />
      <span>
        {label}
        {hint && <span className="block text-muted text-xs">{hint}</span>}
      </span>
    </label>
  );
}

export function CheckboxList(
  props: Labelled & {
    name: string;
    options: readonly Option[];
    chosen?: readonly string[];
    tall?: boolean;
    children?: ReactNode;
  },
): ReactNode {
  const error = useFieldError(props.name);
  return (
    <fieldset className="grid min-w-0 gap-1" data-field={props.name}>
      <legend className="mb-1 font-medium">{props.label}</legend>
      <div
        className={clsx(
          "grid gap-x-3 overflow-y-auto rounded-md border px-2.5 py-1.5 sm:grid-cols-2",
          !props.tall && "max-h-40",
        )}
      >
        {props.options.map(({ value, label }) => (
          <Checkbox
            key={value}
            name={props.name}
            value={value}
            label={label}
            defaultChecked={props.chosen?.includes(value)}
          />
        ))}
      </div>
      {props.children}
      <FieldError message={error} />
      {props.hint && <p className="text-muted text-xs">{props.hint}</p>}
    </fieldset>
  );
}

export function TextArea({ label, hint, ...area }: Labelled & ComponentProps<"textarea">): ReactNode {
  return (
    <Field label={label} hint={hint} name={area.name}>
      {(control) => <textarea className="control h-auto py-1.5" rows={3} {...control} {...area} />}
    </Field>
  );
}
