import type { AuditScope, Entity } from "@/domain/audit/entity";
import type { User } from "../actor";
import type { DocumentFacts } from "../reach/ways";

/** The entity and scope of an audit record about a user. */
export function aboutUser(user: Pick<User, "id" | "organizationId">): { entity: Entity; scope: AuditScope } {
  return { entity: { type: "user", id: user.id }, scope: { organizationId: user.organizationId } };
}

/** The entity and scope of an audit record about a document, or with `draft` about one of its drafts. */
export function aboutDocument(
  document: { id: string } & DocumentFacts,
  more?: Pick<AuditScope, "draft" | "parties">,
): { entity: Entity; scope: AuditScope } {
  const { id, organizationId, projectId, contractId, originatorId, internal } = document;
  return {
    entity: { type: "document", id },
    scope: { organizationId, projectId, contractId, originatorId, documentId: id, internal, ...more },
  };
}
