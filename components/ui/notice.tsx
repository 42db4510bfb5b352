import clsx from "clsx";
import type { ReactNode } from "react";

const tones = {
  neutral: "border-line bg-panel text-muted",
  danger: "border-danger/30 bg-danger/5 text-danger",
  warning: "border-warning/30 bg-warning/5 text-warning",
  success: "border-success/30 bg-success/5 text-success",
};

export type Tone = keyof typeof tones;

export function Notice({ tone = "neutral", children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <div
      role={tone === "danger" ? "alert" : "status"}
      className={clsx("wrap-anywhere rounded-md border px-3 py-2", tones[tone])}
    >
      {children}
    </div>
  );
}

export function Badge({ tone = "neutral", children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <span
      className={clsx(
        "inline-block whitespace-nowrap rounded-full border px-2 font-medium text-xs leading-5",
        tones[tone],
      )}
    >
      {children}
    </span>
  );
}

/** A number beside a link, shown only when there is something. */
export function Count({ count, tone, label }: { count: number | undefined; tone: Tone; label: string }): ReactNode {
  if (!count) return null;
  return (
    <span
      title={label}
      className={clsx(
        "min-w-5 rounded-full border px-1 text-center font-medium text-xs leading-4.5",
        tones[tone],
        "bg-page!",
      )}
    >
      <span className="sr-only">{label}: </span>
      {count > 99 ? "99+" : count}
    </span>
  );
}
