// Generated from the router by `npm run api`.
import type {
  TRPCBuiltRouter,
  TRPCDefaultErrorShape,
  TRPCMutationProcedure,
  TRPCQueryProcedure,
  TRPCSubscriptionProcedure,
} from "@trpc/server";

// biome-ignore lint/suspicious/noConfusingVoidType: only `void` lets a caller leave an argument out
type Nothing = void | undefined;

export type Reason =
  | "INVALID_INPUT"
  | "INVALID_JSON"
  | "INPUT_IN_ADDRESS"
  | "BATCH_TOO_LARGE"
  | "PAGE_TOO_LARGE"
  | "SEARCH_TOO_BROAD"
  | "DIGEST_MISMATCH"
  | "UPLOAD_INTERRUPTED"
  | "BAD_TUS_REQUEST"
  | "VIRUS_FOUND"
  | "WRONG_PASSWORD"
  | "WRONG_CODE"
  | "PASSKEY_INVALID"
  | "PASSWORD_TOO_SHORT"
  | "PASSWORD_TOO_LONG"
  | "PASSWORD_TOO_SIMPLE"
  | "PASSWORD_COMMON"
  | "PASSWORD_CONTAINS_USERNAME"
  | "PASSWORD_CONTAINS_WORD"
  | "PASSWORD_REUSED"
  | "LINK_INVALID"
  | "LINK_OUTRANKED"
  | "FORM_EXPIRED"
  | "EXPIRY_IN_PAST"
  | "DATES_REVERSED"
  | "GLOBAL_ONLY"
  | "CELL_NEEDED"
  | "NOT_AS_GIVEN"
  | "REVISION_ORDER_UNCLEAR"
  | "IMPORT_IN_USE"
  | "ROWS_DISAGREE"
  | "PATH_LEAVES_FOLDER"
  | "FILE_NOT_IN_FOLDER"
  | "FILE_AMBIGUOUS"
  | "FILE_CLAIMED"
  | "FILE_UNREADABLE"
  | "NOT_A_PLAIN_FILE"
  | "BAD_FILE_NAME"
  | "IMPORT_FORM_EXPECTED"
  | "INVALID_CREDENTIALS"
  | "SECOND_FACTOR_REQUIRED"
  | "INVALID_CODE"
  | "SSO_NOT_LINKED"
  | "SSO_REFUSED"
  | "API_TOKEN_EXPIRED"
  | "UNAUTHENTICATED"
  | "TOKEN_EXPIRED"
  | "SESSION_ENDED"
  | "FORBIDDEN"
  | "EXCEEDS_OWN_RIGHTS"
  | "NOT_ORIGINATOR"
  | "FILE_WITHDRAWN"
  | "CANNOT_SEND"
  | "NOT_A_RECIPIENT"
  | "RECALLED"
  | "CANNOT_FILE_HERE"
  | "CANNOT_IMPORT_HERE"
  | "WRONG_ORIGIN"
  | "PROXY_REQUIRED"
  | "PASSWORD_CHANGE_REQUIRED"
  | "ENROLMENT_REQUIRED"
  | "CONFIRMATION_REQUIRED"
  | "NOT_WITH_API_TOKEN"
  | "NOT_FOUND"
  | "UNKNOWN_NAME"
  | "METHOD_NOT_ALLOWED"
  | "ALREADY_EXISTS"
  | "ARCHIVED"
  | "LAST_SUPERADMIN"
  | "LAST_FACTOR"
  | "NO_FACTOR"
  | "SSO_TAKEN"
  | "REVISION_SUPERSEDED"
  | "REVISION_CHANGED"
  | "ALREADY_RELEASED"
  | "ON_HOLD"
  | "ALREADY_SENT"
  | "NOT_ISSUED"
  | "CANCELLED"
  | "MANIFEST_DIFFERS"
  | "NOTHING_TO_SEND"
  | "FILE_HELD"
  | "FILE_INFECTED"
  | "STALE_EDIT"
  | "IN_TRASH"
  | "NOT_IN_TRASH"
  | "NUMBER_IN_TRASH"
  | "BUILT_IN_ROLE"
  | "ROLE_IN_USE"
  | "USER_DISABLED"
  | "USER_NOT_DISABLED"
  | "USER_ERASED"
  | "NAME_DAMAGED"
  | "NAME_NOT_DAMAGED"
  | "USER_DIFFERS"
  | "DOCUMENT_DIFFERS"
  | "FILE_DIFFERS"
  | "REVISION_TOO_LATE"
  | "MAIL_NOT_SET_UP"
  | "UPLOAD_OFFSET_DIFFERS"
  | "TUS_VERSION_NEEDED"
  | "UPLOAD_TOO_LONG"
  | "TABLE_TOO_LARGE"
  | "FOLDER_TOO_LARGE"
  | "BODY_TOO_LARGE"
  | "FILE_TOO_LARGE"
  | "UNSUPPORTED_MEDIA_TYPE"
  | "FORM_EXPECTED"
  | "RAW_BODY_EXPECTED"
  | "PIECE_EXPECTED"
  | "FILE_TYPE_NOT_ACCEPTED"
  | "FILE_TYPE_MISSING"
  | "FILE_CONTENT_MISMATCH"
  | "FILE_EMPTY"
  | "NO_PREVIEW"
  | "RANGE_NOT_SATISFIABLE"
  | "UPLOAD_BUSY"
  | "RATE_LIMITED"
  | "TOO_MANY_AT_ONCE"
  | "TOO_MANY_UPLOADS"
  | "FILE_DAMAGED"
  | "INTERNAL"
  | "BUSY"
  | "SERVER_BUSY"
  | "SSO_UNAVAILABLE"
  | "UNAVAILABLE"
  | "STORAGE_FULL"
  | "QUOTA_EXCEEDED";

interface ErrorShape extends Omit<TRPCDefaultErrorShape, "data"> {
  data: {
    code: TRPCDefaultErrorShape["data"]["code"];
    httpStatus: number;
    reason: Reason;
    requestId: string;
    fields?: Record<string, string>;
    retryAfter?: number;
    factors?: ("totp" | "passkey")[];
  };
}

export type AppRouter = TRPCBuiltRouter<
  { ctx: object; meta: object; errorShape: ErrorShape; transformer: false },
  {
    access: {
      candidates: TRPCQueryProcedure<{
        input: {
          cursor?: string | null;
          limit?: number;
          direction?: "forward" | "backward";
          scope:
            | { level: "global" }
            | { level: "organization"; organization: string }
            | { level: "project"; project: string }
            | { level: "contract"; project: string; contract: string };
          query?: string;
        };
        output: {
          items: Array<{ username: string; name: string; organization: string | null }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      explain: TRPCQueryProcedure<{
        input: { username: string; documentId: string };
        output: {
          permissions: Array<
            | "document.read"
            | "document.download"
            | "document.create"
            | "document.edit"
            | "document.delete"
            | "document.import"
            | "document.editOthers"
            | "document.send"
            | "access.grant"
            | "audit.read"
            | "project.edit"
            | "contract.create"
            | "contract.edit"
            | "project.create"
            | "user.manage"
            | "role.manage"
            | "organization.manage"
          >;
          grants: Array<{
            id: string;
            username: string;
            name: string;
            organization: string | null;
            role: string;
            scope:
              | { level: "global" }
              | { level: "organization"; organization: string }
              | { level: "project"; project: string }
              | { level: "contract"; project: string; contract: string };
            expiresAt: string | null;
            revocable: boolean;
            via: "global" | "organization" | "project" | "contract" | "originator" | "recipient";
            permissions: Array<
              | "document.read"
              | "document.download"
              | "document.create"
              | "document.edit"
              | "document.delete"
              | "document.import"
              | "document.editOthers"
              | "document.send"
              | "access.grant"
              | "audit.read"
              | "project.edit"
              | "contract.create"
              | "contract.edit"
              | "project.create"
              | "user.manage"
              | "role.manage"
              | "organization.manage"
            >;
          }>;
          barrier: "disabled" | "internal" | "trash" | null;
          notOriginator: boolean;
          seesDrafts: boolean;
        };
        meta: object;
      }>;
      grant: TRPCMutationProcedure<{
        input: {
          username: string;
          role: string;
          scope:
            | { level: "global" }
            | { level: "organization"; organization: string }
            | { level: "project"; project: string }
            | { level: "contract"; project: string; contract: string };
          expiresAt?: string | null;
        };
        output: { id: string; linkSuspended: boolean };
        meta: object;
      }>;
      review: TRPCQueryProcedure<{
        input: {
          cursor?: string | null;
          limit?: number;
          direction?: "forward" | "backward";
          scope:
            | { level: "global" }
            | { level: "organization"; organization: string }
            | { level: "project"; project: string }
            | { level: "contract"; project: string; contract: string };
          flagged?: boolean;
        };
        output: {
          items: Array<{
            id: string;
            username: string;
            name: string;
            organization: string | null;
            role: string;
            scope:
              | { level: "global" }
              | { level: "organization"; organization: string }
              | { level: "project"; project: string }
              | { level: "contract"; project: string; contract: string };
            expiresAt: string | null;
            revocable: boolean;
            relation: "here" | "below" | "inherited" | "party";
            lastSignInAt: string | null;
            flags: Array<"dormant" | "expiring" | "disabled" | "outsider" | "archived">;
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      revoke: TRPCMutationProcedure<{ input: { id: string }; output: Nothing; meta: object }>;
      whoCanSee: TRPCQueryProcedure<{
        input: { documentId: string };
        output: {
          organizations: Array<{ organization: string | null; people: number }>;
          grants: Array<{
            id: string;
            username: string;
            name: string;
            organization: string | null;
            role: string;
            scope:
              | { level: "global" }
              | { level: "organization"; organization: string }
              | { level: "project"; project: string }
              | { level: "contract"; project: string; contract: string };
            expiresAt: string | null;
            revocable: boolean;
            via: "global" | "organization" | "project" | "contract" | "originator" | "recipient";
            permissions: Array<
              | "document.read"
              | "document.download"
              | "document.create"
              | "document.edit"
              | "document.delete"
              | "document.import"
              | "document.editOthers"
              | "document.send"
              | "access.grant"
              | "audit.read"
              | "project.edit"
              | "contract.create"
              | "contract.edit"
              | "project.create"
              | "user.manage"
              | "role.manage"
              | "organization.manage"
            >;
          }>;
        };
        meta: object;
      }>;
    };
    alerts: {
      acknowledge: TRPCMutationProcedure<{
        input: { id: string; note?: string | null };
        output: Nothing;
        meta: object;
      }>;
      count: TRPCQueryProcedure<{ input: Nothing; output: { urgent: number; routine: number }; meta: object }>;
      evidence: TRPCQueryProcedure<{
        input: { id: string };
        output: Array<{
          id: number;
          time: string;
          action: string;
          outcome: "success" | "failure" | "refusal";
          username: string | null;
          name: string | null;
          organization: string | null;
          entityType: string | null;
          entityId: string | null;
          documentId: string | null;
          ipAddress: string | null;
          userAgent: string | null;
          requestId: string;
          details: { [key: string]: unknown };
        }>;
        meta: object;
      }>;
      list: TRPCQueryProcedure<{
        input:
          | {
              cursor?: string | null;
              limit?: number;
              direction?: "forward" | "backward";
              acknowledged?: boolean;
              routine?: boolean;
            }
          | Nothing;
        output: {
          items: Array<{
            id: string;
            rule:
              | "guessing"
              | "spraying"
              | "success-after-failures"
              | "token-reuse"
              | "mass-download"
              | "privileged-grant"
              | "virus"
              | "verification-failed"
              | "false-row";
            routine: boolean;
            username: string | null;
            ipAddress: string | null;
            count: number;
            raisedAt: string;
            lastSeenAt: string;
            acknowledgedAt: string | null;
            acknowledgedBy: string | null;
            note: string | null;
            mayAcknowledge: boolean;
            mayManageUser: boolean;
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
    };
    audit: {
      lastVerified: TRPCQueryProcedure<{ input: Nothing; output: { ok: boolean; time: string } | null; meta: object }>;
      list: TRPCQueryProcedure<{
        input:
          | {
              action?: string;
              username?: string;
              organization?: string;
              entityId?: string;
              documentId?: string;
              documentNumber?: string;
              address?: string;
              outcome?: "success" | "failure" | "refusal";
              from?: string;
              to?: string;
              cursor?: string | null;
              limit?: number;
              direction?: "forward" | "backward";
            }
          | Nothing;
        output: {
          items: Array<{
            id: number;
            time: string;
            action: string;
            outcome: "success" | "failure" | "refusal";
            username: string | null;
            name: string | null;
            organization: string | null;
            entityType: string | null;
            entityId: string | null;
            documentId: string | null;
            ipAddress: string | null;
            userAgent: string | null;
            requestId: string;
            details: { [key: string]: unknown };
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      live: TRPCSubscriptionProcedure<{
        input:
          | {
              action?: string;
              username?: string;
              organization?: string;
              entityId?: string;
              documentId?: string;
              documentNumber?: string;
              address?: string;
              outcome?: "success" | "failure" | "refusal";
              from?: string;
              to?: string;
            }
          | Nothing;
        output: AsyncIterable<
          Array<{
            id: number;
            time: string;
            action: string;
            outcome: "success" | "failure" | "refusal";
            username: string | null;
            name: string | null;
            organization: string | null;
            entityType: string | null;
            entityId: string | null;
            documentId: string | null;
            ipAddress: string | null;
            userAgent: string | null;
            requestId: string;
            details: { [key: string]: unknown };
          }>
        >;
        meta: object;
      }>;
      overview: TRPCQueryProcedure<{
        input: { from?: string; to?: string } | Nothing;
        output: {
          grain: "hour" | "day";
          series: Array<"signIns" | "failures" | "refusals" | "downloads">;
          buckets: {
            signIns: number;
            failures: number;
            refusals: number;
            downloads: number;
            start: string;
            end: string;
            day: string;
          }[];
        };
        meta: object;
      }>;
      people: TRPCQueryProcedure<{
        input: { query: string };
        output: Array<{ username: string; name: string; organization: string | null }>;
        meta: object;
      }>;
      status: TRPCQueryProcedure<{
        input: Nothing;
        output: {
          checkpoint: {
            format: "bollard-audit-checkpoint/1";
            sequence: number;
            records: number;
            time: string;
            hash: string;
            signature: string;
            publicKey: string;
          } | null;
          verified: {
            ok: boolean;
            time: string;
            first?: {
              kind:
                | "changed"
                | "removed"
                | "inserted"
                | "repeated"
                | "unsealed"
                | "seal-changed"
                | "seal-removed"
                | "cut"
                | "foreign-checkpoint"
                | "damaged-checkpoint"
                | "unreadable"
                | "history-changed"
                | "history-added"
                | "row-changed"
                | "row-added"
                | "row-removed"
                | "row-put-back"
                | "row-was-false"
                | "file-key-damaged";
              record?: number;
              seal?: number;
              table?: string;
              key?: string;
            };
          } | null;
        };
        meta: object;
      }>;
      verify: TRPCMutationProcedure<{
        input: Nothing;
        output: {
          ok: boolean;
          records: number;
          seals: number;
          rows: number;
          findingCount: number;
          findings: Array<{
            kind:
              | "changed"
              | "removed"
              | "inserted"
              | "repeated"
              | "unsealed"
              | "seal-changed"
              | "seal-removed"
              | "cut"
              | "foreign-checkpoint"
              | "damaged-checkpoint"
              | "unreadable"
              | "history-changed"
              | "history-added"
              | "row-changed"
              | "row-added"
              | "row-removed"
              | "row-put-back"
              | "row-was-false"
              | "file-key-damaged";
            record?: number;
            seal?: number;
            table?: string;
            key?: string;
          }>;
        };
        meta: object;
      }>;
    };
    auth: {
      changePassword: TRPCMutationProcedure<{
        input: { currentPassword: string; newPassword: string };
        output: Nothing;
        meta: object;
      }>;
      confirm: TRPCMutationProcedure<{
        input: { code?: string; passkey?: { id: string; [key: string]: unknown }; password?: string };
        output: { accessToken?: string; refreshToken?: string; expiresIn?: number };
        meta: object;
      }>;
      events: TRPCQueryProcedure<{
        input: Nothing;
        output: Array<{
          id: number;
          time: string;
          action: string;
          outcome: "success" | "failure" | "refusal";
          byAnother: boolean;
          newDevice: boolean;
          ipAddress: string | null;
          device: string | null;
        }>;
        meta: object;
      }>;
      forgotPassword: TRPCMutationProcedure<{ input: { account: string }; output: Nothing; meta: object }>;
      link: {
        describe: TRPCMutationProcedure<{
          input: { token: string };
          output: { purpose: "setup" | "invitation" | "reset"; username: string | null };
          meta: object;
        }>;
        redeem: TRPCMutationProcedure<{ input: { token: string; password: string }; output: Nothing; meta: object }>;
      };
      login: TRPCMutationProcedure<{
        input: { username: string; password: string; code?: string; passkey?: { id: string; [key: string]: unknown } };
        output: { accessToken: string; refreshToken: string; expiresIn: number };
        meta: object;
      }>;
      logout: TRPCMutationProcedure<{ input: Nothing; output: Nothing; meta: object }>;
      me: TRPCQueryProcedure<{
        input: Nothing;
        output: {
          id: string;
          username: string;
          name: string;
          organization: string | null;
          roles: string[];
          permissions: Array<
            | "document.read"
            | "document.download"
            | "document.create"
            | "document.edit"
            | "document.delete"
            | "document.import"
            | "document.editOthers"
            | "document.send"
            | "access.grant"
            | "audit.read"
            | "project.edit"
            | "contract.create"
            | "contract.edit"
            | "project.create"
            | "user.manage"
            | "role.manage"
            | "organization.manage"
          >;
          globalPermissions: Array<
            | "document.read"
            | "document.download"
            | "document.create"
            | "document.edit"
            | "document.delete"
            | "document.import"
            | "document.editOthers"
            | "document.send"
            | "access.grant"
            | "audit.read"
            | "project.edit"
            | "contract.create"
            | "contract.edit"
            | "project.create"
            | "user.manage"
            | "role.manage"
            | "organization.manage"
          >;
          mustChangePassword: boolean;
          mustAddFactor: boolean;
          transmittalMail: boolean;
        };
        meta: object;
      }>;
      passkeys: {
        add: TRPCMutationProcedure<{
          input: { name: string; passkey: { id: string; [key: string]: unknown } };
          output: { recoveryCodes: string[] };
          meta: object;
        }>;
        begin: TRPCMutationProcedure<{
          input: Nothing;
          output: { challenge: string; [key: string]: unknown };
          meta: object;
        }>;
        challenge: TRPCMutationProcedure<{
          input: { alone: boolean };
          output: { challenge: string; [key: string]: unknown };
          meta: object;
        }>;
        remove: TRPCMutationProcedure<{ input: { id: string }; output: Nothing; meta: object }>;
      };
      refresh: TRPCMutationProcedure<{
        input: { refreshToken: string };
        output: { accessToken: string; refreshToken: string; expiresIn: number };
        meta: object;
      }>;
      renewRecoveryCodes: TRPCMutationProcedure<{ input: Nothing; output: { recoveryCodes: string[] }; meta: object }>;
      security: TRPCQueryProcedure<{
        input: Nothing;
        output: {
          email: string | null;
          emailDamaged: boolean;
          totp: boolean;
          passkeys: Array<{ id: string; name: string; createdAt: string; lastUsedAt: string | null }>;
          recoveryCodesLeft: number;
          sso: { name: string; linked: boolean } | null;
        };
        meta: object;
      }>;
      sessions: {
        end: TRPCMutationProcedure<{ input: { id: string }; output: Nothing; meta: object }>;
        keepAlive: TRPCMutationProcedure<{ input: Nothing; output: { idleSeconds: number | null }; meta: object }>;
        list: TRPCQueryProcedure<{
          input: Nothing;
          output: Array<{
            id: string;
            client: "browser" | "api";
            name: string | null;
            ipAddress: string | null;
            createdAt: string;
            lastActiveAt: string;
            current: boolean;
          }>;
          meta: object;
        }>;
        timeLeft: TRPCQueryProcedure<{ input: Nothing; output: { idleSeconds: number | null }; meta: object }>;
      };
      setEmail: TRPCMutationProcedure<{ input: { email: string | null }; output: Nothing; meta: object }>;
      setUp: TRPCMutationProcedure<{
        input: { username: string; name: string; password: string; token: string };
        output: Nothing;
        meta: object;
      }>;
      totp: {
        begin: TRPCMutationProcedure<{ input: { password: string }; output: { uri: string }; meta: object }>;
        confirm: TRPCMutationProcedure<{ input: { code: string }; output: { recoveryCodes: string[] }; meta: object }>;
        remove: TRPCMutationProcedure<{ input: Nothing; output: Nothing; meta: object }>;
      };
      unlinkSso: TRPCMutationProcedure<{ input: Nothing; output: Nothing; meta: object }>;
    };
    contracts: {
      create: TRPCMutationProcedure<{
        input: { project: string; code: string; name: string; parties: string[] };
        output: {
          code: string;
          name: string;
          archived: boolean;
          permissions: Array<
            | "document.read"
            | "document.download"
            | "document.create"
            | "document.edit"
            | "document.delete"
            | "document.import"
            | "document.editOthers"
            | "document.send"
            | "access.grant"
            | "audit.read"
            | "project.edit"
            | "contract.create"
            | "contract.edit"
            | "project.create"
            | "user.manage"
            | "role.manage"
            | "organization.manage"
          >;
          project: string;
          parties: string[];
        };
        meta: object;
      }>;
      list: TRPCQueryProcedure<{
        input:
          | {
              cursor?: string | null;
              limit?: number;
              direction?: "forward" | "backward";
              code?: string;
              project?: string;
            }
          | Nothing;
        output: {
          items: Array<{
            code: string;
            name: string;
            archived: boolean;
            permissions: Array<
              | "document.read"
              | "document.download"
              | "document.create"
              | "document.edit"
              | "document.delete"
              | "document.import"
              | "document.editOthers"
              | "document.send"
              | "access.grant"
              | "audit.read"
              | "project.edit"
              | "contract.create"
              | "contract.edit"
              | "project.create"
              | "user.manage"
              | "role.manage"
              | "organization.manage"
            >;
            project: string;
            parties: string[];
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      update: TRPCMutationProcedure<{
        input: { code: string; name?: string; archived?: boolean; project: string; parties?: string[] };
        output: Nothing;
        meta: object;
      }>;
    };
    doctor: {
      examine: TRPCQueryProcedure<{
        input: Nothing;
        output: {
          ok: boolean;
          findings: Array<{
            check: string;
            name: string;
            level: "ok" | "warning" | "problem";
            seen: string;
            todo: string | null;
          }>;
        };
        meta: object;
      }>;
    };
    documents: {
      audience: TRPCQueryProcedure<{
        input: {
          project: string;
          contract?: string | null;
          originator?: string;
          recipients?: string[];
          internal?: boolean;
          documentId?: string;
        };
        output: Array<{
          organization: string | null;
          people: number;
          vias: Array<"global" | "organization" | "project" | "contract" | "originator" | "recipient">;
        }>;
        meta: object;
      }>;
      checkFile: TRPCMutationProcedure<{ input: { name: string; head: string }; output: Nothing; meta: object }>;
      checkFileName: TRPCQueryProcedure<{ input: { name: string }; output: Nothing; meta: object }>;
      count: TRPCQueryProcedure<{
        input:
          | {
              cursor?: string | null;
              limit?: number;
              direction?: "forward" | "backward";
              project?: string;
              contract?: string;
              query?: string;
              type?: string;
              originator?: string;
              recipient?: string;
              unread?: boolean;
              tag?: string;
              from?: string;
              to?: string;
              trashed?: boolean;
              sort?: "created" | "number" | "title" | "date" | "updated" | "relevance";
              order?: "asc" | "desc";
            }
          | Nothing;
        output: { count: number; atLeast?: true };
        meta: object;
      }>;
      create: TRPCMutationProcedure<{
        input: {
          project: string;
          contract?: string | null;
          number?: string;
          title: string;
          type?: string | null;
          date?: string | null;
          originator?: string;
          recipients?: string[];
          internal?: boolean;
          tags?: string[];
        };
        output: { id: string; number?: string };
        meta: object;
      }>;
      fileStates: TRPCQueryProcedure<{
        input: { id: string };
        output: Array<{
          id: string;
          scanState: "unscanned" | "held" | "clean" | "infected";
          textState:
            | "waiting"
            | "indexed"
            | "partly-indexed"
            | "no-text"
            | "password"
            | "unsupported"
            | "too-large"
            | "unreadable";
          ocr?: { state: "working" | "off" | "missing" | "done"; pages: number; done: number; failed: number };
        }>;
        meta: object;
      }>;
      get: TRPCQueryProcedure<{
        input: { id: string };
        output: {
          id: string;
          project: string;
          contract: string | null;
          number: string;
          title: string;
          type: string | null;
          date: string | null;
          originator: string;
          filedBy: string | null;
          recipients: string[];
          internal: boolean;
          tags: string[];
          trashedAt: string | null;
          revision: string | null;
          version: number;
          createdAt: string;
          updatedAt: string;
          revisions: Array<{
            label: string;
            date: string | null;
            superseded: boolean;
            draft: boolean;
            withdrawn: boolean;
            withdrawnAt: string | null;
            withdrawnBecause: string | null;
            createdAt: string;
            files: Array<{
              id: string;
              name: string;
              size: number;
              sha256: string;
              nameDamaged: boolean;
              mediaType: string;
              scanState: "unscanned" | "held" | "clean" | "infected";
              textState:
                | "waiting"
                | "indexed"
                | "partly-indexed"
                | "no-text"
                | "password"
                | "unsupported"
                | "too-large"
                | "unreadable";
              ocr?: { state: "working" | "off" | "missing" | "done"; pages: number; done: number; failed: number };
              createdAt: string;
              withdrawn: boolean;
              withdrawnAt: string | null;
              withdrawnBecause: string | null;
              sent: boolean;
            }>;
          }>;
          archived: boolean;
          onHold: boolean;
          sendable: boolean;
          permissions: Array<
            | "document.read"
            | "document.download"
            | "document.create"
            | "document.edit"
            | "document.delete"
            | "document.import"
            | "document.editOthers"
            | "document.send"
            | "access.grant"
            | "audit.read"
            | "project.edit"
            | "contract.create"
            | "contract.edit"
            | "project.create"
            | "user.manage"
            | "role.manage"
            | "organization.manage"
          >;
        };
        meta: object;
      }>;
      history: TRPCQueryProcedure<{
        input: { cursor?: string | null; limit?: number; direction?: "forward" | "backward"; id: string };
        output: {
          items: Array<{
            id: number;
            time: string;
            action: string;
            username: string | null;
            organization: string | null;
            revision: string | null;
            fields: string[];
            changes: { field: string; old: unknown; new: unknown }[];
            reason: string | null;
            fileId: string | null;
            recipients: string[];
            draft: boolean;
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      list: TRPCQueryProcedure<{
        input:
          | {
              cursor?: string | null;
              limit?: number;
              direction?: "forward" | "backward";
              project?: string;
              contract?: string;
              query?: string;
              type?: string;
              originator?: string;
              recipient?: string;
              unread?: boolean;
              tag?: string;
              from?: string;
              to?: string;
              trashed?: boolean;
              sort?: "created" | "number" | "title" | "date" | "updated" | "relevance";
              order?: "asc" | "desc";
            }
          | Nothing;
        output: {
          items: Array<{
            id: string;
            project: string;
            contract: string | null;
            number: string;
            title: string;
            type: string | null;
            date: string | null;
            originator: string;
            filedBy: string | null;
            recipients: string[];
            internal: boolean;
            tags: string[];
            trashedAt: string | null;
            revision: string | null;
            version: number;
            createdAt: string;
            updatedAt: string;
            unread: boolean;
            match?: {
              snippet: string;
              marks: { start: number; end: number }[];
              in: "description" | "name" | "contents";
              fileId?: string;
              fileName?: string;
              within?: string;
              page?: number;
            };
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      markAllRead: TRPCMutationProcedure<{ input: Nothing; output: Nothing; meta: object }>;
      nextNumber: TRPCQueryProcedure<{
        input: {
          project: string;
          contract?: string | null;
          originator?: string;
          recipients?: string[];
          internal?: boolean;
          type?: string | null;
        };
        output: string | null;
        meta: object;
      }>;
      openedLately: TRPCQueryProcedure<{
        input: Nothing;
        output: Array<{
          id: string;
          project: string;
          contract: string | null;
          number: string;
          title: string;
          type: string | null;
          date: string | null;
          originator: string;
          filedBy: string | null;
          recipients: string[];
          internal: boolean;
          tags: string[];
          trashedAt: string | null;
          revision: string | null;
          version: number;
          createdAt: string;
          updatedAt: string;
          unread: boolean;
          match?: {
            snippet: string;
            marks: { start: number; end: number }[];
            in: "description" | "name" | "contents";
            fileId?: string;
            fileName?: string;
            within?: string;
            page?: number;
          };
        }>;
        meta: object;
      }>;
      purge: TRPCMutationProcedure<{ input: { id: string }; output: Nothing; meta: object }>;
      recognise: TRPCQueryProcedure<{
        input: { project: string; numbers: string[] };
        output: Array<{
          asked: string;
          id: string;
          number: string;
          title: string;
          originator: string;
          internal: boolean;
          refusal: string | null;
          revisions: { label: string; draft: boolean; files: { id: string; name: string; size: number }[] }[];
        }>;
        meta: object;
      }>;
      restore: TRPCMutationProcedure<{ input: { id: string }; output: Nothing; meta: object }>;
      suggestions: TRPCQueryProcedure<{ input: Nothing; output: { types: string[]; tags: string[] }; meta: object }>;
      trash: TRPCMutationProcedure<{ input: { id: string }; output: Nothing; meta: object }>;
      trashMany: TRPCMutationProcedure<{
        input: { ids: string[] };
        output: { changed: string[]; refused: { id: string; reason: string; message: string }[] };
        meta: object;
      }>;
      update: TRPCMutationProcedure<{
        input: {
          project?: string;
          contract?: string | null;
          number?: string;
          title?: string;
          type?: string | null;
          date?: string | null;
          originator?: string;
          recipients?: string[];
          internal?: boolean;
          tags?: string[];
          id: string;
          version: number;
        };
        output: { version: number };
        meta: object;
      }>;
      updateMany: TRPCMutationProcedure<{
        input: {
          ids: string[];
          type?: string | null;
          addTags?: string[];
          removeTags?: string[];
          addRecipients?: string[];
        };
        output: { changed: string[]; refused: { id: string; reason: string; message: string }[] };
        meta: object;
      }>;
    };
    files: {
      replaceName: TRPCMutationProcedure<{ input: { id: string; name: string }; output: Nothing; meta: object }>;
      withdraw: TRPCMutationProcedure<{ input: { id: string; reason: string }; output: Nothing; meta: object }>;
    };
    numbering: {
      list: TRPCQueryProcedure<{
        input: { project: string };
        output: { type: string; template: string }[];
        meta: object;
      }>;
      preview: TRPCQueryProcedure<{
        input: { project: string; type: string; template: string };
        output: string;
        meta: object;
      }>;
      set: TRPCMutationProcedure<{
        input: { project: string; type: string; template: string | null };
        output: Nothing;
        meta: object;
      }>;
    };
    organizations: {
      create: TRPCMutationProcedure<{
        input: { code: string; name: string };
        output: {
          code: string;
          name: string;
          archived: boolean;
          permissions: Array<
            | "document.read"
            | "document.download"
            | "document.create"
            | "document.edit"
            | "document.delete"
            | "document.import"
            | "document.editOthers"
            | "document.send"
            | "access.grant"
            | "audit.read"
            | "project.edit"
            | "contract.create"
            | "contract.edit"
            | "project.create"
            | "user.manage"
            | "role.manage"
            | "organization.manage"
          >;
          storage?: { stored: number; arriving: number; quota: number | null; ownQuota: number | null };
        };
        meta: object;
      }>;
      list: TRPCQueryProcedure<{
        input: { cursor?: string | null; limit?: number; direction?: "forward" | "backward"; code?: string } | Nothing;
        output: {
          items: Array<{
            code: string;
            name: string;
            archived: boolean;
            permissions: Array<
              | "document.read"
              | "document.download"
              | "document.create"
              | "document.edit"
              | "document.delete"
              | "document.import"
              | "document.editOthers"
              | "document.send"
              | "access.grant"
              | "audit.read"
              | "project.edit"
              | "contract.create"
              | "contract.edit"
              | "project.create"
              | "user.manage"
              | "role.manage"
              | "organization.manage"
            >;
            storage?: { stored: number; arriving: number; quota: number | null; ownQuota: number | null };
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      update: TRPCMutationProcedure<{
        input: { code: string; name?: string; archived?: boolean; storageQuota?: number | null };
        output: Nothing;
        meta: object;
      }>;
    };
    projects: {
      create: TRPCMutationProcedure<{
        input: { code: string; name: string; owner: string; hold?: boolean };
        output: {
          code: string;
          name: string;
          archived: boolean;
          permissions: Array<
            | "document.read"
            | "document.download"
            | "document.create"
            | "document.edit"
            | "document.delete"
            | "document.import"
            | "document.editOthers"
            | "document.send"
            | "access.grant"
            | "audit.read"
            | "project.edit"
            | "contract.create"
            | "contract.edit"
            | "project.create"
            | "user.manage"
            | "role.manage"
            | "organization.manage"
          >;
          owner: string;
          hold: boolean;
          answerCodes: string[];
        };
        meta: object;
      }>;
      list: TRPCQueryProcedure<{
        input: { cursor?: string | null; limit?: number; direction?: "forward" | "backward"; code?: string } | Nothing;
        output: {
          items: Array<{
            code: string;
            name: string;
            archived: boolean;
            permissions: Array<
              | "document.read"
              | "document.download"
              | "document.create"
              | "document.edit"
              | "document.delete"
              | "document.import"
              | "document.editOthers"
              | "document.send"
              | "access.grant"
              | "audit.read"
              | "project.edit"
              | "contract.create"
              | "contract.edit"
              | "project.create"
              | "user.manage"
              | "role.manage"
              | "organization.manage"
            >;
            owner: string;
            hold: boolean;
            answerCodes: string[];
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      update: TRPCMutationProcedure<{
        input: {
          code: string;
          name?: string;
          archived?: boolean;
          owner?: string;
          hold?: boolean;
          answerCodes?: string[];
        };
        output: Nothing;
        meta: object;
      }>;
    };
    registerImport: {
      createDocuments: TRPCMutationProcedure<{
        input: {
          documents: Array<{
            project: string;
            contract?: string | null;
            number: string;
            title: string;
            type?: string | null;
            date?: string | null;
            originator?: string;
            recipients?: string[];
            internal?: boolean;
            tags?: string[];
          }>;
          importId?: string;
        };
        output: Array<{ id: string } | { cause: string }>;
        meta: object;
      }>;
      list: TRPCQueryProcedure<{
        input: Nothing;
        output: { id: string; createdAt: string; documents: number; files: number }[];
        meta: object;
      }>;
      undo: TRPCMutationProcedure<{ input: { id: string }; output: { left: number }; meta: object }>;
    };
    revisions: {
      relabel: TRPCMutationProcedure<{
        input: { documentId: string; label: string; newLabel: string; reason: string };
        output: Nothing;
        meta: object;
      }>;
      release: TRPCMutationProcedure<{ input: { documentId: string; label: string }; output: Nothing; meta: object }>;
      withdraw: TRPCMutationProcedure<{
        input: { documentId: string; label: string; reason: string };
        output: Nothing;
        meta: object;
      }>;
    };
    roles: {
      create: TRPCMutationProcedure<{
        input: {
          name: string;
          permissions: Array<
            | "document.read"
            | "document.download"
            | "document.create"
            | "document.edit"
            | "document.delete"
            | "document.import"
            | "document.editOthers"
            | "document.send"
            | "access.grant"
            | "audit.read"
            | "project.edit"
            | "contract.create"
            | "contract.edit"
            | "project.create"
            | "user.manage"
            | "role.manage"
            | "organization.manage"
          >;
          organization?: string | null;
        };
        output: Nothing;
        meta: object;
      }>;
      delete: TRPCMutationProcedure<{ input: { name: string }; output: Nothing; meta: object }>;
      list: TRPCQueryProcedure<{
        input:
          | {
              cursor?: string | null;
              limit?: number;
              direction?: "forward" | "backward";
              scope?:
                | { level: "global" }
                | { level: "organization"; organization: string }
                | { level: "project"; project: string }
                | { level: "contract"; project: string; contract: string };
            }
          | Nothing;
        output: {
          items: Array<{
            name: string;
            permissions: Array<
              | "document.read"
              | "document.download"
              | "document.create"
              | "document.edit"
              | "document.delete"
              | "document.import"
              | "document.editOthers"
              | "document.send"
              | "access.grant"
              | "audit.read"
              | "project.edit"
              | "contract.create"
              | "contract.edit"
              | "project.create"
              | "user.manage"
              | "role.manage"
              | "organization.manage"
            >;
            builtIn: boolean;
            organization: string | null;
            editable: boolean;
            grantable: boolean;
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      update: TRPCMutationProcedure<{
        input: {
          name: string;
          newName?: string;
          permissions: Array<
            | "document.read"
            | "document.download"
            | "document.create"
            | "document.edit"
            | "document.delete"
            | "document.import"
            | "document.editOthers"
            | "document.send"
            | "access.grant"
            | "audit.read"
            | "project.edit"
            | "contract.create"
            | "contract.edit"
            | "project.create"
            | "user.manage"
            | "role.manage"
            | "organization.manage"
          >;
        };
        output: Nothing;
        meta: object;
      }>;
    };
    searchIndex: {
      files: TRPCQueryProcedure<{
        input: {
          stage:
            | "waiting"
            | "ocr"
            | "indexed"
            | "partly-indexed"
            | "no-text"
            | "password"
            | "unsupported"
            | "too-large"
            | "unreadable";
          cursor?: string | null;
          limit?: number;
          direction?: "forward" | "backward";
        };
        output: {
          items: Array<{ id: string; name: string | null; documentId: string; number: string; revision: string }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      progress: TRPCQueryProcedure<{
        input: Nothing;
        output: {
          files: Array<{
            stage:
              | "waiting"
              | "ocr"
              | "indexed"
              | "partly-indexed"
              | "no-text"
              | "password"
              | "unsupported"
              | "too-large"
              | "unreadable";
            count: number;
          }>;
          ocr: {
            state: "working" | "off" | "missing";
            packages: string[];
            pages: number;
            done: number;
            failed: number;
          };
        };
        meta: object;
      }>;
      readAgain: TRPCMutationProcedure<{ input: { id: string }; output: Nothing; meta: object }>;
      readAllAgain: TRPCMutationProcedure<{
        input: {
          stage:
            | "ocr"
            | "indexed"
            | "partly-indexed"
            | "no-text"
            | "password"
            | "unsupported"
            | "too-large"
            | "unreadable";
        };
        output: { files: number };
        meta: object;
      }>;
      rebuild: TRPCMutationProcedure<{ input: Nothing; output: Nothing; meta: object }>;
    };
    tokens: {
      create: TRPCMutationProcedure<{
        input: {
          name: string;
          permissions: Array<
            | "document.read"
            | "document.download"
            | "document.create"
            | "document.edit"
            | "document.delete"
            | "document.import"
            | "document.editOthers"
            | "document.send"
            | "access.grant"
            | "audit.read"
            | "project.edit"
            | "contract.create"
            | "contract.edit"
            | "project.create"
            | "user.manage"
            | "role.manage"
            | "organization.manage"
          >;
          expiresAt: string;
        };
        output: { id: string; token: string };
        meta: object;
      }>;
      list: TRPCQueryProcedure<{
        input: { cursor?: string | null; limit?: number; direction?: "forward" | "backward" } | Nothing;
        output: {
          items: Array<{
            id: string;
            name: string;
            permissions: string[];
            createdAt: string;
            expiresAt: string;
            lastUsedAt: string | null;
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      revoke: TRPCMutationProcedure<{ input: { id: string }; output: Nothing; meta: object }>;
    };
    transmittals: {
      acknowledge: TRPCMutationProcedure<{
        input: { id: string; manifestHash: string };
        output: Nothing;
        meta: object;
      }>;
      answer: TRPCMutationProcedure<{
        input: { id: string; code: string; comment?: string | null; documentId: string };
        output: Nothing;
        meta: object;
      }>;
      answerRest: TRPCMutationProcedure<{
        input: { id: string; code: string; comment?: string | null };
        output: Nothing;
        meta: object;
      }>;
      audience: TRPCQueryProcedure<{
        input: { project: string; contract?: string | null; recipients: string[] };
        output: { organization: string; people: number; responders: number }[];
        meta: object;
      }>;
      cancel: TRPCMutationProcedure<{ input: { id: string; reason: string }; output: Nothing; meta: object }>;
      counts: TRPCQueryProcedure<{
        input: Nothing;
        output: { unopened: number; awaiting: number; overdue: number };
        meta: object;
      }>;
      create: TRPCMutationProcedure<{
        input: {
          project: string;
          contract?: string | null;
          subject: string;
          purpose: "approval" | "information" | "review" | "construction" | "other";
          to: string[];
          cc?: string[];
          remarks?: string | null;
          respondBy?: string | null;
          inReplyTo?: string | null;
          items: { documentId: string; revision?: string }[];
        };
        output: { id: string };
        meta: object;
      }>;
      discard: TRPCMutationProcedure<{ input: { id: string }; output: Nothing; meta: object }>;
      get: TRPCQueryProcedure<{
        input: { id: string };
        output: {
          id: string;
          number: string | null;
          state: "draft" | "issued" | "cancelled";
          project: string;
          contract: string | null;
          subject: string;
          purpose: "approval" | "information" | "review" | "construction" | "other";
          from: string;
          to: string[];
          cc: string[];
          respondBy: string | null;
          issuedAt: string | null;
          recipients: Array<{
            organization: string;
            role: "to" | "cc";
            firstOpenedAt: string | null;
            acknowledgedAt: string | null;
            answeredAt: string | null;
            awaiting: boolean;
            overdue: boolean;
            recalledAt: string | null;
            recalledBecause: string | null;
            acknowledgedBy: string | null;
          }>;
          remarks: string | null;
          inReplyTo: string | null;
          manifestHash: string | null;
          cancelledAt: string | null;
          cancelledBecause: string | null;
          items: Array<{
            documentId: string;
            number: string;
            title: string;
            date: string | null;
            originator: string;
            revision: string;
            files: { id: string; name: string; size: number; sha256: string }[];
            superseded: boolean;
            inRegister: boolean;
            answers: Array<{ organization: string; code: string; comment: string | null; time: string }>;
          }>;
          answerCodes: string[];
          may: { manage: boolean; download: boolean; acknowledge: boolean; answer: boolean; recall: boolean };
        };
        meta: object;
      }>;
      issue: TRPCMutationProcedure<{ input: { id: string }; output: { number: string }; meta: object }>;
      list: TRPCQueryProcedure<{
        input: {
          cursor?: string | null;
          limit?: number;
          direction?: "forward" | "backward";
          box: "in" | "out" | "drafts" | "all";
          query?: string;
          awaiting?: boolean;
          overdue?: boolean;
          unopened?: boolean;
        };
        output: {
          items: Array<{
            id: string;
            number: string | null;
            state: "draft" | "issued" | "cancelled";
            project: string;
            contract: string | null;
            subject: string;
            purpose: "approval" | "information" | "review" | "construction" | "other";
            from: string;
            to: string[];
            cc: string[];
            respondBy: string | null;
            issuedAt: string | null;
            recipients: Array<{
              organization: string;
              role: "to" | "cc";
              firstOpenedAt: string | null;
              acknowledgedAt: string | null;
              answeredAt: string | null;
              awaiting: boolean;
              overdue: boolean;
              recalledAt: string | null;
              recalledBecause: string | null;
            }>;
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      ofDocument: TRPCQueryProcedure<{
        input: { documentId: string };
        output: {
          transmittals: Array<{
            id: string;
            number: string | null;
            state: "draft" | "issued" | "cancelled";
            project: string;
            contract: string | null;
            subject: string;
            purpose: "approval" | "information" | "review" | "construction" | "other";
            from: string;
            to: string[];
            cc: string[];
            respondBy: string | null;
            issuedAt: string | null;
            recipients: Array<{
              organization: string;
              role: "to" | "cc";
              firstOpenedAt: string | null;
              acknowledgedAt: string | null;
              answeredAt: string | null;
              awaiting: boolean;
              overdue: boolean;
              recalledAt: string | null;
              recalledBecause: string | null;
            }>;
            revision: string;
            answers: Array<{ organization: string; code: string; comment: string | null; time: string }>;
          }>;
          outdated: { organization: string; revision: string }[];
        };
        meta: object;
      }>;
      publicKey: TRPCQueryProcedure<{ input: Nothing; output: string; meta: object }>;
      recall: TRPCMutationProcedure<{
        input: { id: string; reason: string; organization: string };
        output: Nothing;
        meta: object;
      }>;
      setMail: TRPCMutationProcedure<{ input: { wanted: boolean }; output: Nothing; meta: object }>;
      update: TRPCMutationProcedure<{
        input: {
          project?: string;
          contract?: string | null;
          subject?: string;
          purpose?: "approval" | "information" | "review" | "construction" | "other";
          to?: string[];
          cc?: string[];
          remarks?: string | null;
          respondBy?: string | null;
          inReplyTo?: string | null;
          items?: { documentId: string; revision?: string }[];
          id: string;
        };
        output: Nothing;
        meta: object;
      }>;
    };
    users: {
      create: TRPCMutationProcedure<{
        input: {
          username: string;
          name: string;
          organization: string;
          email?: string | null;
          phone?: string | null;
          password?: string;
          mustChangePassword?: boolean;
          role?: string;
          scope?:
            | { level: "global" }
            | { level: "organization"; organization: string }
            | { level: "project"; project: string }
            | { level: "contract"; project: string; contract: string };
          expiresAt?: string | null;
        };
        output: { id: string; inviteUrl?: string; mailed?: boolean; grantId?: string };
        meta: object;
      }>;
      endSession: TRPCMutationProcedure<{ input: { username: string; id: string }; output: Nothing; meta: object }>;
      endSessions: TRPCMutationProcedure<{ input: { username: string }; output: Nothing; meta: object }>;
      erase: TRPCMutationProcedure<{ input: { username: string }; output: Nothing; meta: object }>;
      exportData: TRPCQueryProcedure<{
        input: { username: string; cursor?: string | null; limit?: number };
        output: {
          exportedAt: string;
          account: {
            id: string;
            username: string;
            name: string;
            organization: string | null;
            email: string | null;
            phone: string | null;
            damaged: Array<"email" | "phone">;
            locale: string | null;
            transmittalMail: boolean;
            active: boolean;
            createdAt: string;
            lastSignInAt: string | null;
            erasedAt: string | null;
          };
          grants: Array<{
            role: string;
            scope:
              | { level: "global" }
              | { level: "organization"; organization: string }
              | { level: "project"; project: string }
              | { level: "contract"; project: string; contract: string };
            expiresAt: string | null;
          }>;
          passwords: { createdAt: string }[];
          authenticatorApp: boolean;
          recoveryCodesLeft: number;
          passkeys: Array<{ name: string; createdAt: string; lastUsedAt: string | null }>;
          singleSignOn: { createdAt: string }[];
          apiTokens: Array<{
            id: string;
            name: string;
            permissions: string[];
            createdAt: string;
            expiresAt: string;
            lastUsedAt: string | null;
          }>;
          sessions: Array<{
            client: string;
            ipAddress: string | null;
            userAgent: string | null;
            createdAt: string;
            lastActiveAt: string;
            endedAt: string | null;
          }>;
          knownDevices: { lastSeenAt: string }[];
          savedViews: Array<{ id: string; name: string; filters: { [key: string]: string | boolean } }>;
          withheld: { grants: number; savedViews: number };
          activity: Array<{
            time: string;
            action: string;
            byAnother: boolean;
            ipAddress: string | null;
            userAgent: string | null;
            document: { id: string; number: string } | null;
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      forcePasswordChange: TRPCMutationProcedure<{ input: { username: string }; output: Nothing; meta: object }>;
      get: TRPCQueryProcedure<{
        input: { username: string };
        output: {
          id: string;
          username: string;
          name: string;
          organization: string | null;
          email: string | null;
          phone: string | null;
          damaged: Array<"email" | "phone">;
          active: boolean;
          erasedAt: string | null;
          invited: boolean;
          hasAccess: boolean;
          mustChangePassword: boolean;
          lastSignInAt: string | null;
          locked: boolean;
          manageable: boolean;
          outranked: boolean;
          secondFactor: boolean;
          grants: Array<{
            id: string;
            username: string;
            name: string;
            organization: string | null;
            role: string;
            scope:
              | { level: "global" }
              | { level: "organization"; organization: string }
              | { level: "project"; project: string }
              | { level: "contract"; project: string; contract: string };
            expiresAt: string | null;
            revocable: boolean;
          }>;
          otherGrants: number;
          otherGrantIds: string[];
          sessions: Array<{
            id: string;
            client: "browser" | "api";
            name: string | null;
            ipAddress: string | null;
            createdAt: string;
            lastActiveAt: string;
            current: boolean;
          }>;
          mailFailure: { cause: string; waiting: boolean } | null;
        };
        meta: object;
      }>;
      issueLink: TRPCMutationProcedure<{
        input: { username: string };
        output: { url: string; expiresAt: string; mailed: boolean };
        meta: object;
      }>;
      list: TRPCQueryProcedure<{
        input:
          | {
              cursor?: string | null;
              limit?: number;
              direction?: "forward" | "backward";
              query?: string;
              organization?: string;
              hasAccess?: boolean;
            }
          | Nothing;
        output: {
          items: Array<{
            id: string;
            username: string;
            name: string;
            organization: string | null;
            email: string | null;
            phone: string | null;
            damaged: Array<"email" | "phone">;
            active: boolean;
            erasedAt: string | null;
            invited: boolean;
            hasAccess: boolean;
            mustChangePassword: boolean;
            lastSignInAt: string | null;
          }>;
          nextCursor: string | null;
        };
        meta: object;
      }>;
      resetFactors: TRPCMutationProcedure<{ input: { username: string }; output: Nothing; meta: object }>;
      setActive: TRPCMutationProcedure<{ input: { username: string; active: boolean }; output: Nothing; meta: object }>;
      unlock: TRPCMutationProcedure<{ input: { username: string }; output: Nothing; meta: object }>;
      update: TRPCMutationProcedure<{
        input: { username: string; name?: string; organization?: string; email?: string | null; phone?: string | null };
        output: Nothing;
        meta: object;
      }>;
    };
    views: {
      delete: TRPCMutationProcedure<{ input: { id: string }; output: Nothing; meta: object }>;
      list: TRPCQueryProcedure<{
        input: Nothing;
        output: Array<{ id: string; name: string; filters: { [key: string]: string | boolean } }>;
        meta: object;
      }>;
      save: TRPCMutationProcedure<{
        input: {
          name: string;
          filters: {
            project?: string;
            contract?: string;
            query?: string;
            type?: string;
            originator?: string;
            recipient?: string;
            unread?: boolean;
            tag?: string;
            from?: string;
            to?: string;
            sort?: "created" | "number" | "title" | "date" | "updated" | "relevance";
            order?: "asc" | "desc";
          };
        };
        output: Nothing;
        meta: object;
      }>;
    };
  }
>;
