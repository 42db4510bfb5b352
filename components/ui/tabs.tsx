import type { ReactNode } from "react";
import { Button } from "./button";

/** Buttons of which one is chosen. */
export function Tabs<T extends string>(props: {
  label: string;
  options: readonly { value: T; label: string }[];
  value: T;
  small?: boolean;
  onChange(value: T): void;
}): ReactNode {
  return (
    <fieldset aria-label={props.label} className="flex min-w-0 flex-wrap gap-1">
      {props.options.map(({ value, label }) => (
        <Button
          key={value}
          look="quiet"
          small={props.small}
          aria-pressed={value === props.value}
          className="aria-pressed:bg-hover aria-pressed:text-ink"
          onClick={() => props.onChange(value)}
        >
          {label}
        </Button>
      ))}
    </fieldset>
  );
}
