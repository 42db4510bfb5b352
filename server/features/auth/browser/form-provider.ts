import Credentials from "next-auth/providers/credentials";
import { z } from "zod";
import { AppError } from "@/server/platform/errors/app-error";
import { parseInput } from "@/server/platform/errors/describe";
import { SSO_COOKIE } from "@/server/platform/http/cookie-names";
import { readCookie } from "@/server/platform/http/read-cookie";
import { ssoCookie } from "../cookies";
import { secondFactor } from "../factors/check-factor";
import { passkeyAnswer } from "../factors/passkeys";
import type { Client, Issued } from "../sessions/open-session";
import { credentials, signIn, signInWithPasskey } from "../sign-in";
import { finishSso } from "../sso/identities";
import { type Attempt, browserOf, handOver } from "./attempt";

function readPasskey(field: unknown): unknown {
  try {
    return field ? JSON.parse(String(field)) : undefined;
  } catch {
    throw new AppError("INVALID_INPUT", { field: "passkey" });
  }
}

async function signInByForm(attempt: Attempt, form: Record<string, unknown>, client: Client): Promise<Issued> {
  const { ctx, headers } = attempt;
  const fields = { ...form, passkey: readPasskey(form.passkey) };
  if (form.way === "passkey")
    return signInWithPasskey(ctx, parseInput(z.object({ passkey: passkeyAnswer }), fields).passkey, client);
  if (form.way !== "sso") return signIn(ctx, parseInput(credentials, fields), client);
  const issued = await finishSso(ctx, readCookie(headers, SSO_COOKIE) ?? "", parseInput(secondFactor, fields), client);
  attempt.cookies.push(ssoCookie(""));
  return issued;
}

/** The sign-in page's form: a password, a passkey alone, or the second factor after single sign-on. */
export function formProvider(attempt: Attempt): ReturnType<typeof Credentials> {
  return Credentials({
    async authorize(form) {
      try {
        const client = browserOf(attempt, form.remember === "on");
        const issued = await signInByForm(attempt, form, client);
        await handOver(attempt, issued, client);
        return { id: issued.session.userId };
      } catch (error) {
        attempt.failure = error;
        return null;
      }
    },
  });
}
