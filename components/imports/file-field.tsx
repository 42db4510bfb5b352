"use client";

import clsx from "clsx";
import { useTranslations } from "next-intl";
import type { ComponentProps, ReactNode } from "react";
import { buttonClass } from "@/components/ui/button";
import { Field, type Labelled } from "@/components/ui/field";

type Props = Labelled & ComponentProps<"input"> & { chosen: string | undefined };

/** The browser's own control speaks the browser's language, so it lies unseen over one that speaks the page's. */
export function FileField({ label, hint, chosen, ...input }: Props): ReactNode {
  const t = useTranslations("common");
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <div className="relative flex min-w-0 items-center gap-3">
          <input
            {...control}
            {...input}
            type="file"
            title=""
            className="peer absolute inset-0 z-10 size-full opacity-0"
            // So that choosing the same again, once it is corrected, counts as a change.
            onClick={({ currentTarget }) => {
              currentTarget.value = "";
            }}
          />
          <span
            aria-hidden
            className={clsx(
              buttonClass(),
              "outline-accent outline-offset-1 peer-hover:bg-hover peer-focus-visible:outline-2 peer-disabled:text-muted",
            )}
          >
            {t("choose")}
          </span>
          <span className="truncate">{chosen}</span>
        </div>
      )}
    </Field>
  );
}
