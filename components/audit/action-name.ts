import { useTranslations } from "next-intl";
import { type AuditAction, auditActions } from "@/domain/audit/actions";

/** An action that this release does not know shows as it was recorded. */
export function useActionName(): (action: string) => string {
  const t = useTranslations("actions");
  return (action) => (auditActions.includes(action as AuditAction) ? t(action as AuditAction) : action);
}
