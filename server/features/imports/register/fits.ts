import { parseDate } from "@/server/platform/tables/dates/parse-date";

export const mostOf = (values: readonly string[], test: (value: string) => unknown): boolean =>
  2 * values.filter(test).length >= Math.max(values.length, 1);

const MEANS = /^(?:by )?(?:e-?mail|hand|post|courier|fax|ems|line|อีเมล|ไปรษณีย์)/i;

/** Such as a chainage, or the "Email" under "Sent by". */
export const isNoParty = (value: string): boolean => MEANS.test(value) || !/\p{L}{2}/u.test(value);

/** Whether a column with an uncertain header holds what that header suggests. Otherwise it is left unread. */
export function fits(key: string, values: string[]): boolean {
  if (key === "date" || key === "revisionDate") return mostOf(values, parseDate);
  if (key === "revision") return values.every((value) => value.length <= 6);
  if (key === "type") return values.every((value) => value.length <= 60);
  return (key !== "originator" && key !== "recipients") || !mostOf(values, isNoParty);
}
