import { roleName } from "../role-names";
import { type AuditAction, auditActions } from "./actions";

export interface Told {
  action: string;
  username: string | null;
  entityType: string | null;
  entityId: string | null;
  details: Record<string, unknown>;
}

type Translate = (key: string, values?: Record<string, string>) => string;

const isGenerated = (id: string): boolean => /^[0-9a-f-]{36}$/.test(id);

/** A record as a person would say it. */
export function sentenceOf({ action, username, entityType, entityId, details }: Told, t: Translate): string {
  if (!auditActions.includes(action as AuditAction)) return action;
  const all = { ...(details.old as object), ...(details.new as object), ...details } as Record<string, unknown>;
  const { level: _, ...codes } = (all.scope ?? {}) as Record<string, string>;
  const named = entityId && !isGenerated(entityId) ? entityId : undefined;
  const subject = named ?? all.number ?? all.subject ?? all.username ?? (entityType === "user" ? username : undefined);
  const stranger = /^(LOGIN_FAILED|ACCESS_DENIED|RATE_LIMITED|RESET_REQUESTED)$/.test(action);
  const sentence = t(`sentences.${action}`, {
    user: username ?? t(stranger ? "audit.someone" : "audit.bollard"),
    subject: String(subject ?? "–"),
    revision: String(all.revision ?? "–"),
    recipients: [all.recipients ?? all.to ?? all.organization ?? "–"].flat().join(", "),
    role: roleName(String(all.role ?? "–"), t),
    scope: Object.values(codes).join(" / ") || t("audit.everywhere"),
    operation: String(all.operation ?? "–"),
    rule: all.rule ? t(`alerts.names.${all.rule}`) : "–",
  });
  const viaToken = typeof details.token === "string" ? ` (${t("audit.viaToken", { name: details.token })})` : "";
  const held = all.heldBy
    ? `. ${t("audit.numberHeld", { number: String(all.number), heldBy: String(all.heldBy) })}`
    : "";
  return sentence + held + viaToken + (typeof details.count === "number" ? ` × ${details.count}` : "");
}
