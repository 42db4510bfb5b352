import { softPasskey, totpCode } from "../support/authenticators";
import { signedInBrowser } from "../support/cookie-client";
import { addUser, PASSWORD } from "../support/scratch";
import { inAYear } from "./invented-site";

async function storeFactors(server, admin) {
  await addUser(admin, "careful");
  const user = await server.anonymous.signIn("careful", PASSWORD);
  const { uri } = await user.mutate("auth.totp.begin", { password: PASSWORD });
  const secret = new URL(uri).searchParams.get("secret");
  const { recoveryCodes } = await user.mutate("auth.totp.confirm", { code: totpCode(secret) });
  const passkey = softPasskey(server.url);
  await user.mutate("auth.passkeys.add", {
    name: "Key",
    passkey: passkey.create(await user.mutate("auth.passkeys.begin")),
  });
  const [spentCode, recoveryCode] = recoveryCodes;
  await server.anonymous.mutate("auth.login", { username: "careful", password: PASSWORD, code: spentCode });
  // The next step's code, since the present one may be the one that was just used.
  return { nextCode: () => totpCode(secret, Date.now() + 30_000), passkey, spentCode, recoveryCode };
}

async function storeTokens(editor) {
  const permissions = ["document.read", "document.download"];
  const create = (name) => editor.mutate("tokens.create", { name, permissions, expiresAt: inAYear() });
  const [live, revoked] = [await create("Reports"), await create("Leaked")];
  await editor.mutate("tokens.revoke", { id: revoked.id });
  return { token: live.token, revokedToken: revoked.token };
}

/** Every way in that a site holds, and some that it has closed. */
export async function storeCredentials(server, { admin, editor1 }) {
  const signedOut = await server.anonymous.signIn("editor1", PASSWORD);
  await signedOut.mutate("auth.logout");
  await addUser(admin, "leaver");
  await admin.mutate("users.setActive", { username: "leaver", active: false });
  const { inviteUrl } = await addUser(admin, "invited", { password: undefined });
  const browser = await signedInBrowser(server, { username: "editor1", password: PASSWORD });
  return {
    ...(await storeFactors(server, admin)),
    ...(await storeTokens(editor1)),
    signedOut,
    invitation: new URL(inviteUrl).hash.slice(1),
    cookies: browser.cookies,
  };
}
