import type { TRPCError } from "@trpc/server";
import { type TRPC_ERROR_CODE_KEY, type TRPC_ERROR_CODE_NUMBER, TRPC_ERROR_CODES_BY_KEY } from "@trpc/server/rpc";
import type { z } from "zod";
import type { Reason } from "@/domain/reasons";
import { AppError } from "./app-error";
import type { Asker } from "./describe";
import { describeFailure, type Failure, InvalidInput, toAppError } from "./describe";

/** tRPC's own refusals, which come before any procedure runs. */
const reasonOfCode: Partial<Record<TRPC_ERROR_CODE_KEY, Reason>> = {
  BAD_REQUEST: "INVALID_JSON",
  PARSE_ERROR: "INVALID_JSON",
  NOT_FOUND: "NOT_FOUND",
  METHOD_NOT_SUPPORTED: "METHOD_NOT_ALLOWED",
  UNSUPPORTED_MEDIA_TYPE: "UNSUPPORTED_MEDIA_TYPE",
};

const codeOfStatus: Record<number, TRPC_ERROR_CODE_KEY> = {
  400: "BAD_REQUEST",
  401: "UNAUTHORIZED",
  403: "FORBIDDEN",
  404: "NOT_FOUND",
  405: "METHOD_NOT_SUPPORTED",
  409: "CONFLICT",
  413: "PAYLOAD_TOO_LARGE",
  415: "UNSUPPORTED_MEDIA_TYPE",
  429: "TOO_MANY_REQUESTS",
  503: "SERVICE_UNAVAILABLE",
};

/** What really went wrong, out of tRPC's wrapper. */
export function causeOf(thrown: unknown): unknown {
  if (!(thrown instanceof Error) || thrown.name !== "TRPCError") return thrown;
  const { code, cause } = thrown as TRPCError;
  if (code === "BAD_REQUEST" && cause && "issues" in cause) return new InvalidInput(cause.issues as z.core.$ZodIssue[]);
  const reason = reasonOfCode[code];
  return reason ? new AppError(reason) : (cause ?? thrown);
}

export interface ErrorShape {
  message: string;
  code: TRPC_ERROR_CODE_NUMBER;
  data: Failure["data"] & { code: TRPC_ERROR_CODE_KEY };
}

/** Routes answer in this shape too, so that a client reads every error one way. */
export function errorShape(error: AppError, request: Asker): ErrorShape {
  const { message, data } = describeFailure(error, request);
  const code = codeOfStatus[error.status] ?? (error.status < 500 ? "BAD_REQUEST" : "INTERNAL_SERVER_ERROR");
  return { message, code: TRPC_ERROR_CODES_BY_KEY[code], data: { code, ...data } };
}

export function formatError({ error, ctx }: { error: TRPCError; ctx: { request: Asker } | undefined }): ErrorShape {
  const request = ctx?.request ?? { id: "", locale: "en" };
  return errorShape(toAppError(causeOf(error)), request);
}
