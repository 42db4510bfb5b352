import type { AuditScope, Entity } from "@/domain/audit/entity";
import { type Reason, reasonStatus } from "@/domain/reasons";
import { isDuplicate } from "./database";

export interface ErrorDetails {
  /** Fill the placeholders of the reason's sentence. */
  values?: Record<string, string | number>;
  /** A second sentence, `causes.NAME` in messages/, that says more than the reason does. */
  cause?: string;
  /** The input field at fault. */
  field?: string;
  /** The kinds of second factor that would do. */
  factors?: ("totp" | "passkey")[];
  /** Seconds. */
  retryAfter?: number;
  /** What the caller was kept from. Having it makes the error an ACCESS_DENIED record. */
  denied?: {
    entity?: Entity;
    documentId?: string;
    /** Where the record belongs, if not with the caller's organization. */
    scope?: AuditScope;
    /** For the record alone; the caller is not told. */
    details?: Record<string, unknown>;
    permission?: string;
    /** Whose attempt it was, where nobody is signed in. */
    user?: { id: string; username: string; organizationId: number | null };
  };
}

/** The one error that use cases throw on purpose. */
export class AppError extends Error {
  override readonly name = "AppError";
  readonly status: number;

  constructor(
    readonly reason: Reason,
    readonly details: ErrorDetails = {},
  ) {
    super(reason);
    this.status = reasonStatus[reason];
  }
}

/** By name, because Next loads this class more than once. */
export function isAppError(error: unknown): error is AppError {
  return error instanceof Error && error.name === "AppError";
}

/** The same answer for a thing that does not exist and one that the caller may not see. */
export function unknownName(field: string, name: string, entity: Entity): AppError {
  return new AppError("UNKNOWN_NAME", { field, values: { name }, denied: { entity } });
}

/** For `.catch` on a write: the unique index decides, so two callers at once cannot both win. */
export function refuseDuplicate(field: string, name: string): (error: unknown) => never {
  return (error) => {
    throw isDuplicate(error) ? new AppError("ALREADY_EXISTS", { field, values: { name } }) : error;
  };
}
