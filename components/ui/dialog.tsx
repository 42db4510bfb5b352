"use client";

import * as Radix from "@radix-ui/react-dialog";
import clsx from "clsx";
import { X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useRef, useState } from "react";
import { Button } from "./button";
import { useBackButton } from "./use-back-button";

export interface DialogProps {
  title: string;
  description?: string;
  wide?: boolean;
  /** Without it the dialog cannot be dismissed. */
  onClose?(): void;
  /** It holds work from the start, such as chosen files. The Back button then asks too. */
  unsaved?: boolean;
  children: ReactNode;
}

/** Open for as long as it is rendered. */
export function Dialog({ title, description, wide, onClose, unsaved, children }: DialogProps): ReactNode {
  const t = useTranslations("common");
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  const typedIn = useRef<Element>(null);
  /** True if it closed. */
  function leave(): boolean {
    const wouldLose = unsaved ?? Boolean(typedIn.current?.isConnected);
    if (!onClose || (wouldLose && !confirm(t("discardForm")))) return false;
    onClose();
    return true;
  }
  useBackButton(unsaved !== undefined, leave);
  return (
    <Radix.Root open onOpenChange={leave}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-20 grid items-start justify-items-center overflow-y-auto bg-black/50 p-3 sm:pt-[8vh]">
          <Radix.Content
            {...(!description && { "aria-describedby": undefined })}
            // A stray click must not throw away a half-filled form.
            onInteractOutside={(event) => event.preventDefault()}
            onInput={({ target }) => {
              typedIn.current = target as Element;
            }}
            onCloseAutoFocus={() => opener?.focus()}
            className={clsx(
              "relative grid w-full grid-cols-1 gap-4 rounded-xl border bg-page p-5 shadow-xl",
              wide ? "max-w-4xl" : "max-w-md",
            )}
          >
            <div className="pr-8">
              <Radix.Title className="wrap-anywhere font-semibold text-base">{title}</Radix.Title>
              {description && <Radix.Description className="mt-1 text-muted">{description}</Radix.Description>}
            </div>
            {children}
            {onClose && (
              <Button look="quiet" small aria-label={t("close")} className="absolute top-4 right-3" onClick={leave}>
                <X />
              </Button>
            )}
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

export function DialogActions({ children }: { children: ReactNode }): ReactNode {
  return <div className="flex flex-wrap justify-end gap-2">{children}</div>;
}
