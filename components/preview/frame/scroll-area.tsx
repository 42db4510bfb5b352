import clsx from "clsx";
import type { ComponentProps, ReactNode } from "react";

/** Fills its positioned parent, as pdf.js requires. */
export function ScrollArea({ name, className, ...rest }: ComponentProps<"div"> & { name: string }): ReactNode {
  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset is for the fields of a form
    <div
      role="group"
      aria-label={name}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: an area that scrolls must be reachable by keyboard
      tabIndex={0}
      className={clsx("absolute inset-0 overflow-auto -outline-offset-2! [scrollbar-gutter:stable]", className)}
      {...rest}
    />
  );
}
