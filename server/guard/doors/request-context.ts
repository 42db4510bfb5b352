import { randomUUID } from "node:crypto";
import { LOCALE_COOKIE, pickLocale } from "@/domain/locales";
import { ADDRESS_HEADER, REQUEST_ID_HEADER } from "@/server/platform/http/internal-headers";
import { readCookie } from "@/server/platform/http/read-cookie";
import type { Context } from "../context";
import { currentRuntime } from "../runtime";

export function requestContext(headers: Headers): Context {
  return {
    ...currentRuntime(),
    request: {
      id: headers.get(REQUEST_ID_HEADER) ?? randomUUID(),
      address: headers.get(ADDRESS_HEADER),
      userAgent: headers.get("user-agent")?.slice(0, 400) ?? null,
      locale: pickLocale(readCookie(headers, LOCALE_COOKIE), headers.get("accept-language")),
    },
  };
}
