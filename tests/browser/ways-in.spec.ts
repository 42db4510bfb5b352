import { totpCode } from "../support/authenticators";
import { startIdentityProvider } from "../support/identity-provider";
import { ADMIN, freePort } from "../support/scratch";
import { arrange } from "../support/vouch";
import { act, expect, fillSignIn, inspect, takeSession, test } from "./fixtures";

const providerPort = await freePort();
const sso = {
  OIDC_ISSUER: `http://127.0.0.1:${providerPort}`,
  OIDC_CLIENT_ID: "bollard",
  OIDC_CLIENT_SECRET: "provider-secret",
  OIDC_NAME: "Port ID",
};
const button = (page, name) => page.getByRole("button", { name, exact: true });

async function signOut(page) {
  await page.getByRole("banner").getByRole("button", { name: "Sign out" }).click();
  await page.waitForURL("/login");
}

async function setUpApp(page) {
  const dialog = await act(page, "Set up an app", { Password: ADMIN.password }, "Continue");
  const secret = await dialog.getByLabel("Or type this key").inputValue();
  await inspect(page, "authenticator");
  await dialog.getByLabel("Code", { exact: true }).fill(totpCode(secret));
  await button(dialog, "Continue").click();
  await expect(dialog.getByRole("listitem")).toHaveCount(10);
  await inspect(page, "recovery-codes");
  await button(dialog, "Done").click();
  return secret;
}

test.describe(() => {
  test.use({ settings: { REQUIRE_SECOND_FACTOR: "administrators" } });

  test("an administrator is led through enrolment, and then gets in by code, by passkey, or by both kinds of proof", async ({
    page,
    context,
    server,
  }) => {
    const devtools = await context.newCDPSession(page);
    await devtools.send("WebAuthn.enable");
    const options = {
      protocol: "ctap2",
      transport: "internal",
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    };
    await devtools.send("WebAuthn.addVirtualAuthenticator", { options });
    await page.goto("/account");
    await fillSignIn(page);
    await page.waitForURL(/enrol/);
    await inspect(page, "enrol");
    const secret = await setUpApp(page);
    await button(page, "Continue").click();
    await page.waitForURL("/account");
    await act(page, "Add a passkey", { Name: "Site phone" }, "Continue");
    await expect(page.getByText("Passkey, added")).toBeVisible();

    await signOut(page);
    await fillSignIn(page);
    await page.getByLabel("Code").fill("000 00");
    await button(page, "Sign in").click();
    await expect(page.getByText("That code or passkey is wrong")).toBeVisible();
    await inspect(page, "second-step");
    await page.getByLabel("Code").fill(totpCode(secret, Date.now() + 30_000));
    await button(page, "Sign in").click();
    await page.waitForURL("/documents");

    await signOut(page);
    await fillSignIn(page);
    await expect(page.getByText("One more step")).toBeVisible();
    await button(page, "Use a passkey").click();
    await page.waitForURL("/documents");
    await signOut(page);
    await button(page, "Use a passkey").click();
    await page.waitForURL("/documents");

    await arrange(server, "update sessions set created_at = created_at - interval 16 minute");
    await page.goto("/account");
    await page.waitForTimeout(800);
    await act(page, "New token", { Name: "Nightly sync" }, "Create");
    await expect(page.getByText("Confirm that it is you")).toBeVisible();
    await inspect(page, "confirm");
    await button(page, "Use a passkey").click();
    const token = await page.getByLabel("Token", { exact: true }).inputValue();
    expect((await server.anonymous.with({ authorization: `Bearer ${token}` }).query("auth.me")).permissions).toEqual([
      "document.read",
    ]);
    await button(page, "Done").click();
    await inspect(page, "account-secured");
  });
});

test.describe(() => {
  test.use({ settings: sso });

  test("single sign-on lets in only a linked identity, asks for the second factor, and says when it is refused or away", async ({
    page,
    context,
    server,
  }) => {
    const provider = await startIdentityProvider(providerPort, server.url);
    const admin = await server.signInAsAdmin();
    await admin.mutate("auth.setEmail", { email: "admin@example.com" });
    async function viaProvider(name, start = "Continue with Port ID") {
      await context.clearCookies({ domain: "127.0.0.1" });
      await button(page, start).click();
      await page.getByRole("link", { name }).click();
    }
    try {
      await page.goto("/login");
      await viaProvider("alice");
      await expect(page.getByText("is not linked to an account here")).toBeVisible();
      await inspect(page, "sso-not-linked");
      await viaProvider("refuse");
      await expect(page.getByText("Single sign-on was refused")).toBeVisible();

      await takeSession(page);
      await page.goto("/account");
      await viaProvider("alice", "Link");
      await expect(page.getByText("Linked", { exact: true })).toBeVisible();
      await signOut(page);
      await viaProvider("stranger");
      await expect(page.getByText("is not linked to an account here")).toBeVisible();
      await page.goto("/account");
      await viaProvider("alice");
      await page.waitForURL("/account");
      const names = (await context.cookies(server.url)).map(({ name }) => name);
      expect(names).toEqual(expect.arrayContaining(["__Host-bollard-access", "__Host-bollard-refresh"]));
      const causes = (await admin.all("audit.list", { action: "LOGIN_FAILED" })).map(({ details }) => details.cause);
      expect(causes).toEqual(["unlinked identity", expect.stringContaining("single sign-on"), "unlinked identity"]);
      expect((await admin.all("audit.list", { action: "LOGIN_SUCCESS" }))[0].details.method).toBe("sso");

      const secret = await setUpApp(page);
      await signOut(page);
      await viaProvider("alice");
      await expect(page.getByText("One more step")).toBeVisible();
      expect(await page.evaluate(async () => (await fetch("/api/trpc/auth.me")).status)).toBe(401);
      await page.getByLabel("Code").fill(totpCode(secret, Date.now() + 30_000));
      await button(page, "Sign in").click();
      await page.waitForURL("/documents");
      await signOut(page);
    } finally {
      provider.stop();
    }
    await button(page, "Continue with Port ID").click();
    await expect(page.getByText("The sign-in provider does not answer")).toBeVisible();
  });
});
