import type { Entity } from "@/domain/audit/entity";
import type { User } from "../actor";
import type { DocumentFacts } from "../reach/ways";
import type { AuditScope } from "./record";

/** The entity and scope of an audit record about a user. */
export function aboutUser(user: Pick<User, "id" | "organizationId">): { entity: Entity; scope: AuditScope } {
  return { entity: { type: "user", id: user.id }, scope: { organizationId: user.organizationId } };
}

/** The entity and scope of an audit record about a document. */
export function aboutDocument(document: { id: string } & DocumentFacts): { entity: Entity; scope: AuditScope } {
  const { id, organizationId, projectId, contractId, originatorId } = document;
  return {
    entity: { type: "document", id },
    scope: { organizationId, projectId, contractId, originatorId, documentId: id },
  };
}
