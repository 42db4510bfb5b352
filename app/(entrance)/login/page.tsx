import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { SecondStep } from "@/components/entrance/second-step";
import { SignInForm } from "@/components/entrance/sign-in-form";
import { landingPath } from "@/domain/landing";
import { ssoFailure } from "@/domain/sso-failures";
import { pageTitle } from "@/i18n/page-title";
import { findPageSession } from "@/server/features/auth/browser/page-session";
import { hasUsers } from "@/server/features/auth/first-administrator";
import { factorsAwaited } from "@/server/features/auth/sso/identities";
import { systemContext } from "@/server/guard/context";
import { currentRuntime } from "@/server/guard/runtime";
import { SSO_COOKIE } from "@/server/platform/http/cookie-names";
import { readCookie } from "@/server/platform/http/read-cookie";

export const generateMetadata = pageTitle("signIn");

export default async function LoginPage(props: {
  searchParams: Promise<{ next?: string; ended?: string; way?: string; failed?: string }>;
}): Promise<ReactNode> {
  const { next, ended, way, failed } = await props.searchParams;
  const landing = landingPath(next);
  if (await findPageSession(landing)) redirect(landing);
  const ctx = systemContext(currentRuntime());
  const factors = way === "sso" && (await factorsAwaited(ctx, readCookie(await headers(), SSO_COOKIE) ?? ""));
  if (factors) return <SecondStep first={{ fields: { way: "sso" }, factors }} landing={landing} />;

  const { ALLOW_KEEP_SIGNED_IN, OIDC_ISSUER, OIDC_NAME } = ctx.settings;
  const notice = (await hasUsers(ctx)) ? ended && "sessionEnded" : "notSetUp";
  const failure = ssoFailure(failed);
  return (
    <SignInForm
      landing={landing}
      mayRemember={ALLOW_KEEP_SIGNED_IN}
      notice={notice || undefined}
      provider={OIDC_ISSUER && OIDC_NAME}
      failure={failure && (await getTranslations("errors"))(failure)}
    />
  );
}
