import type { AuditScope, Entity } from "@/domain/audit/entity";
import type { User } from "../actor";
import type { TransmittalFacts } from "../reach/transmittals";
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

/** For the auditors of all its parties; or, given `only`, of its sender and those. A draft's are the sender's alone. */
export function aboutTransmittal(
  transmittal: Omit<TransmittalFacts, "createdBy">,
  only?: readonly (number | null)[],
): { entity: Entity; scope: AuditScope } {
  const { id, state, organizationId, projectId, contractId, senderId } = transmittal;
  const recipients = state === "draft" ? [] : transmittal.recipients.map((recipient) => recipient.organizationId);
  const parties = [senderId, ...recipients.filter((recipient) => !only || only.includes(recipient))];
  return {
    entity: { type: "transmittal", id },
    scope: { organizationId, projectId, contractId, transmittalId: id, parties },
  };
}
