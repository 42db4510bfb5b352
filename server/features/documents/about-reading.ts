import type { Context } from "@/server/guard/context";
import { aboutDocument } from "@/server/guard/record/about";
import type { AuditEvent } from "@/server/guard/record/record";
import { addresseesOf } from "./filing";
import type { Document } from "./find-document";

/**
 * The record of a view or a download. A recipient's auditors keep those of their own people, with enough to show
 * what was read even if the document is later taken from them.
 */
export function aboutReading(
  { actor }: Context,
  document: Document,
  { draft = false, details, evidence }: { draft?: boolean; details: object; evidence?: object },
): Omit<AuditEvent, "action"> {
  const parties = draft ? [] : addresseesOf(document).filter((id) => id === actor?.organizationId);
  return {
    ...aboutDocument(document, { draft, parties }),
    details: { ...details, ...(parties.length > 0 && { title: document.title, ...evidence }) },
  };
}
