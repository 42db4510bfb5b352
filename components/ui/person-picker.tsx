"use client";

import clsx from "clsx";
import { useTranslations } from "next-intl";
import { type ComponentProps, type KeyboardEvent, type ReactNode, useId, useState } from "react";
import { Field, type Labelled } from "./field";

interface PersonPickerProps extends Labelled, Pick<ComponentProps<"input">, "name" | "required" | "placeholder"> {
  text: string;
  /** Those who match the text. Undefined until that is known. */
  people: readonly { username: string; name: string; organization: string | null }[] | undefined;
  onType(text: string): void;
  /** With a username from the list, or with the text as it stands on Enter or on leaving the field. */
  onPick(username: string): void;
}

/** Not a datalist: browsers filter that again in their own ways, and drop a name whose middle part was not typed. */
export function PersonPicker({ label, hint, text, people, onType, onPick, ...input }: PersonPickerProps): ReactNode {
  const t = useTranslations("common");
  const list = useId();
  const [open, setOpen] = useState(false);
  const [active, setActive] = useState(-1);
  const offered = (open && people) || [];

  function pick(username: string): void {
    setOpen(false);
    setActive(-1);
    onPick(username);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const chosen = offered[active];
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      setOpen(true);
      setActive(Math.max(0, Math.min(active + (event.key === "ArrowDown" ? 1 : -1), offered.length - 1)));
    } else if (event.key === "Enter") {
      if (chosen) event.preventDefault();
      pick(chosen?.username ?? text);
    } else if (event.key === "Escape") setOpen(false);
  }

  return (
    <Field label={label} hint={hint} name={input.name}>
      {(control) => (
        <div className="relative">
          <input
            {...control}
            {...input}
            className="control"
            role="combobox"
            autoComplete="off"
            autoCapitalize="none"
            aria-autocomplete="list"
            aria-expanded={offered.length > 0}
            aria-controls={list}
            aria-activedescendant={offered[active] && `${list}-${active}`}
            value={text}
            onChange={({ target }) => {
              setOpen(true);
              setActive(-1);
              onType(target.value);
            }}
            onClick={() => setOpen(true)}
            onKeyDown={onKeyDown}
            onBlur={() => pick(text)}
          />
          <div hidden={!open || !people} className="absolute z-10 mt-1 w-full rounded-md border bg-page p-1 shadow-lg">
            <div id={list} role="listbox" aria-label={t("suggestions")} hidden={offered.length === 0}>
              {offered.map(({ username, name, organization }, index) => (
                <div
                  key={username}
                  id={`${list}-${index}`}
                  role="option"
                  tabIndex={-1}
                  aria-selected={index === active}
                  className={clsx(
                    "wrap-anywhere cursor-pointer rounded px-2 py-1 hover:bg-hover",
                    index === active && "bg-hover",
                  )}
                  onMouseDown={(event) => {
                    event.preventDefault();
                    pick(username);
                  }}
                >
                  {name}
                  <span className="block text-muted text-xs">
                    {[username, organization].filter(Boolean).join(" · ")}
                  </span>
                </div>
              ))}
            </div>
            <p role="status" className="px-2 text-muted text-xs">
              {people?.length === 0 && t("nobody")}
            </p>
          </div>
        </div>
      )}
    </Field>
  );
}
