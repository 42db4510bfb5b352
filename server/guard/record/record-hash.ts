import { hash } from "node:crypto";

export const recordFields = [
  "id",
  "format",
  "time",
  "action",
  "userId",
  "username",
  "entityType",
  "entityId",
  "ipAddress",
  "userAgent",
  "requestId",
  "organizationId",
  "projectId",
  "contractId",
  "originatorId",
  "documentId",
  "details",
] as const;

/** In the order of `recordFields`, with `time` in ISO 8601 and `details` as the JSON text that is stored. */
export type RecordValues = [id: number, ...rest: (string | number | null)[]];

export const digest = (text: string): string => hash("sha256", text, "base64url");

export const recordHash = (values: RecordValues): string => digest(JSON.stringify(values));
