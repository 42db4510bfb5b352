import type en from "@/messages/en.json";

export const levels = ["ok", "warning", "problem"] as const;

/** What was seen and what to do about it are `findings.NAME.seen` and `findings.NAME.todo` in messages/. */
export interface Finding {
  name: keyof typeof en.findings;
  level: (typeof levels)[number];
  values?: Record<string, string | number>;
}

export const daysBetween = (earlier: Date, later: Date): number =>
  Math.floor((later.getTime() - earlier.getTime()) / 86_400_000);
