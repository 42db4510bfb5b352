import type { AuditAction } from "./actions";

export const outcomes = ["success", "failure", "refusal"] as const;
export type Outcome = (typeof outcomes)[number];

/** Every other action is a success. */
export const unsuccessful: Record<Exclude<Outcome, "success">, AuditAction[]> = {
  failure: [
    "LOGIN_FAILED",
    "PASSWORD_CHANGE_FAILED",
    "CONFIRMATION_FAILED",
    "TOKEN_REUSED",
    "DELIVERY_FAILED",
    "BACKUP_FAILED",
    "FILE_DAMAGED",
    "AUDIT_VERIFICATION_FAILED",
    "ROW_FAILED",
  ],
  refusal: ["ACCESS_DENIED", "RATE_LIMITED", "FILE_REFUSED", "VIRUS_FOUND"],
};

export function outcomeOf(action: string): Outcome {
  if (unsuccessful.failure.includes(action as AuditAction)) return "failure";
  return unsuccessful.refusal.includes(action as AuditAction) ? "refusal" : "success";
}

/** The dashboard's charts, each with the filter that lists what it counts. */
export const seriesFilters = {
  signIns: { action: "LOGIN_SUCCESS", outcome: "" },
  failures: { action: "", outcome: "failure" },
  refusals: { action: "", outcome: "refusal" },
  downloads: { action: "FILE_DOWNLOADED", outcome: "" },
} as const;

export type Series = keyof typeof seriesFilters;
export const allSeries = Object.keys(seriesFilters) as Series[];

export function seriesOf(action: string): Series | undefined {
  return allSeries.find(
    (name) => seriesFilters[name].action === action || seriesFilters[name].outcome === outcomeOf(action),
  );
}
