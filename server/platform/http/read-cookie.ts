import { parse } from "cookie";

export function readCookie(headers: Headers, name: string): string | undefined {
  return parse(headers.get("cookie") ?? "")[name] || undefined;
}
