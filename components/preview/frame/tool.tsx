import clsx from "clsx";
import type { ComponentProps, ReactNode } from "react";
import { Button } from "@/components/ui/button";

type ToolProps = ComponentProps<"button"> & { label: string; atLimit?: boolean };

/** At its limit it is not `disabled`, which would take the keyboard's focus away. */
export function Tool({ label, atLimit, className, ...button }: ToolProps): ReactNode {
  return (
    <Button
      look="quiet"
      className={clsx("px-2! aria-disabled:opacity-40 aria-expanded:bg-accent/15 aria-expanded:text-accent", className)}
      aria-label={label}
      title={label}
      aria-disabled={atLimit}
      {...button}
    />
  );
}
