import { createHmac } from "node:crypto";
import { rmSync } from "node:fs";
import { hashSync, verifySync } from "@node-rs/bcrypt";
import { fetch } from "undici";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { createClient } from "@/client/index";
import { createHasher } from "@/server/platform/crypto/password-hasher";
import { subscribe } from "@/tests/support/audit";
import { softPasskey, totpCode } from "@/tests/support/authenticators";
import { refusal } from "@/tests/support/client";
import { ACCESS, REFRESH, signedInBrowser } from "@/tests/support/cookie-client";
import { addDocument, eventually } from "@/tests/support/files";
import { addPerson, sessionOf } from "@/tests/support/people";
import { ADMIN, addUser, layOutProject } from "@/tests/support/scratch";
import { runBollard } from "@/tests/support/server-process";
import { HASH_COST, startSite } from "@/tests/support/site";
import { LISTED_PASSWORD, strictSettings } from "@/tests/support/strict";

const { password } = ADMIN;
const { folder, settings } = await strictSettings();
let site, admin;
beforeAll(async () => {
  site = await startSite(settings);
  expect(await reasonOf((await sessionOf(site)).query("documents.list"))).toBe("ENROLMENT_REQUIRED");
  // So that not every person below has to enrol first.
  site.runtime.settings.REQUIRE_SECOND_FACTOR = "nobody";
  await layOutProject(await sessionOf(site));
});
beforeEach(async () => {
  // To the start of a step, so that no test straddles two.
  site.advance(90 - (site.now().getTime() % 30_000) / 1000);
  site.runtime.settings.STRICT_ASVS = true;
  admin = await sessionOf(site);
});
afterAll(() => site.stop().then(() => rmSync(folder, { recursive: true })));

const reasonOf = async (call) => (await refusal(call)).reason;
const login = (username, more) => site.anonymous.mutate("auth.login", { username, password, ...more });
const holding = ({ accessToken }) => site.anonymous.with({ authorization: `Bearer ${accessToken}` });
const strictFindings = async () =>
  (await admin.query("doctor.examine")).findings.filter(({ check }) => check === "strict");

async function withTotp(person) {
  const offered = new URL((await person.mutate("auth.totp.begin", { password })).uri).searchParams;
  const hash = offered.get("algorithm").toLowerCase();
  const code = (seconds = 0) => totpCode(offered.get("secret"), site.now().getTime() + seconds * 1000, hash);
  await person.mutate("auth.totp.confirm", { code: code() });
  return { username: person.username, hash, code };
}

async function addPasskey(person, type) {
  const passkey = softPasskey(site.url, type).create(await person.mutate("auth.passkeys.begin"));
  return person.mutate("auth.passkeys.add", { name: type, passkey });
}

test("a password counts only exactly as it was typed", async () => {
  // A tone mark typed before the vowel below it, which NFC would put after.
  const typed = "ผ\u0e49\u0e39เฝ้าประภาคารสีส้มเก่า";
  await addUser(admin, "exact", { password: typed });
  expect(await reasonOf(login("exact", { password: typed.normalize("NFC") }))).toBe("INVALID_CREDENTIALS");
  expect(await login("exact", { password: typed })).toHaveProperty("accessToken");
});

test("nor is it normalised or cut short for a hash from before, and its own hash outlives the setting", async () => {
  const [usual, exact] = [createHasher(HASH_COST), site.runtime.hasher];
  const [typed, normal, long] = ["cafe\u0301", "caf\u00e9", "x".repeat(72)];
  const imported = { scheme: "bcrypt", hash: hashSync(long, HASH_COST) };
  const verdicts = async (hasher) => [
    await hasher.verify(normal, await usual.hash(typed)),
    await hasher.verify(typed, await usual.hash(typed)),
    await hasher.verify(long, imported),
    await hasher.verify(`${long}more`, imported),
    await hasher.verify(typed, await exact.hash(typed)),
  ];
  expect(await verdicts(exact)).toEqual([true, false, true, false, true]);
  expect(await verdicts(usual)).toEqual([true, true, true, true, true]);
  const { scheme, hash } = await exact.hash(typed);
  const documented = createHmac("sha256", "bollard-password-1").update(typed).digest("base64");
  expect([scheme, verifySync(documented, hash)]).toEqual(["hmac-bcrypt-exact-1", true]);
  await usual.close();
});

test("a password in PASSWORD_LIST_FILE is refused, in any letter case", async () => {
  for (const listed of [LISTED_PASSWORD, LISTED_PASSWORD.toUpperCase()])
    expect(await reasonOf(addUser(admin, "listed", { password: listed }))).toBe("PASSWORD_COMMON");
  expect(await addUser(admin, "listed", { password: LISTED_PASSWORD.slice(0, -1) })).toHaveProperty("id");
});

test("an authenticator uses SHA-256, and its code holds only in its own 30 seconds", async () => {
  const { username, hash, code } = await withTotp(await addPerson(site, "CON1"));
  expect(hash).toBe("sha256");
  site.advance(60);
  for (const off of [-30, 30]) expect(await reasonOf(login(username, { code: code(off) }))).toBe("INVALID_CODE");
  expect(await login(username, { code: code() })).toHaveProperty("accessToken");
});

test("a new passkey must be on a curve", async () => {
  const person = await addPerson(site, "CON1");
  expect((await person.mutate("auth.passkeys.begin")).pubKeyCredParams.map(({ alg }) => alg)).toEqual([-8, -7]);
  expect(await reasonOf(addPasskey(person, "rsa"))).toBe("PASSKEY_INVALID");
  expect((await addPasskey(person, "ec")).recoveryCodes).toHaveLength(10);
});

test("the doctor says whether the setting is on, and counts the factors from before, which still work", async () => {
  expect((await strictFindings()).map(({ name }) => name)).toEqual(["strictDatabasePassword", "strictOn"]);
  site.runtime.settings.STRICT_ASVS = false;
  expect(await strictFindings()).toMatchObject([{ name: "strictOff" }]);
  const { username, code } = await withTotp(await addPerson(site, "CON1"));
  await addPasskey(await addPerson(site, "CON1"), "rsa");
  site.runtime.settings.STRICT_ASVS = true;
  site.advance(30);
  expect(await login(username, { code: code() })).toHaveProperty("accessToken");
  expect((await strictFindings())[0].seen).toMatch(/SHA-1: 1\. .*RSA: 1\./);
});

test("a confirmation gives a program new tokens, and ends the old ones", async () => {
  const spent = await login((await addPerson(site, "CON1")).username);
  const old = await site.anonymous.mutate("auth.refresh", { refreshToken: spent.refreshToken });
  expect(await reasonOf(holding(old).mutate("auth.confirm", { password: "wrong" }))).toBe("WRONG_PASSWORD");
  const fresh = await holding(old).mutate("auth.confirm", { password });
  expect(Object.keys(fresh)).toEqual(["accessToken", "refreshToken", "expiresIn"]);
  for (const { accessToken, refreshToken } of [spent, old]) {
    expect((await refusal(holding({ accessToken }).query("auth.me"))).status).toBe(401);
    expect((await refusal(site.anonymous.mutate("auth.refresh", { refreshToken }))).status).toBe(401);
  }
  const renewed = await site.anonymous.mutate("auth.refresh", { refreshToken: fresh.refreshToken });
  for (const tokens of [fresh, renewed]) expect(await holding(tokens).query("auth.me")).toHaveProperty("username");
});

test("a confirmation gives a browser new cookies, and no token in the body", async () => {
  const browser = await signedInBrowser(site, { username: (await addPerson(site, "CON1")).username, password });
  const thief = browser.snapshot().with({ origin: site.url });
  const headers = { origin: site.url, "content-type": "application/json" };
  const answer = await browser.fetch("/api/trpc/auth.confirm", {
    method: "POST",
    headers,
    body: JSON.stringify({ password }),
  });
  expect(await answer.json()).toEqual({ result: { data: {} } });
  expect(answer.headers.getSetCookie().map((cookie) => cookie.split("=")[0])).toEqual([ACCESS, REFRESH]);
  expect((await refusal(thief.query("auth.me"))).status).toBe(401);
  expect((await thief.fetch("/api/session/refresh", { method: "POST" })).status).toBe(401);
  expect(await browser.query("auth.me")).toHaveProperty("username");
  expect((await browser.refresh()).status).toBe(204);
});

test("the password that begins an authenticator confirms nothing", async () => {
  const { refreshToken } = await login((await addPerson(site, "CON1")).username);
  site.advance(16 * 60);
  const late = holding(await site.anonymous.mutate("auth.refresh", { refreshToken }));
  expect(await reasonOf(late.mutate("auth.totp.begin", { password }))).toBe("CONFIRMATION_REQUIRED");
});

test("input, search words and a file's name are refused in an address", async () => {
  const id = await addDocument(admin, { originator: "OWNER" });
  expect(await reasonOf(admin.query("documents.list", { query: "quay" }))).toBe("INPUT_IN_ADDRESS");
  expect(await reasonOf(admin.upload(id, "text", { name: "plan.txt" }))).toBe("INPUT_IN_ADDRESS");
  for (const name of ["register", "files"]) {
    const answer = await admin.fetch(`/api/exports/${name}?query=quay`);
    expect((await answer.json()).error.data.reason).toBe("INPUT_IN_ADDRESS");
  }
  expect(await (await admin.fetch("/api/exports/register?project=PORT3&format=csv")).text()).toContain("Quay wall");
  const live = await subscribe(admin, "audit.live", { action: "LOGOUT" });
  await eventually(() => live.batches.length).toBe(1);
  live.leave();
});

test("the typed client puts neither in an address, and goes on with the tokens of its confirmation", async () => {
  const asked = [];
  const send = (url, init) => {
    asked.push(String(url).replace(site.url, ""));
    return fetch(url, { ...init, dispatcher: site.dispatcher });
  };
  const bollard = createClient({ url: site.url, ...ADMIN, fetch: send });
  const id = await addDocument(admin, { title: "Zebra crossing", originator: "OWNER" });
  expect((await bollard.upload(id, { name: "zebra ม้าลาย 100%.txt", body: "a" })).name).toBe("zebra ม้าลาย 100%.txt");
  await bollard.uploadResumably(id, { name: "zebra 2.txt", body: Buffer.from("b") });
  expect((await bollard.documents.list.query({ query: "zebra" })).items).toMatchObject([{ id }]);
  expect(asked.join()).not.toMatch(/zebra/i);

  site.advance(16 * 60);
  asked.length = 0;
  await bollard.auth.setEmail.mutate({ email: "admin@example.com" });
  expect(asked.slice(-2)).toEqual(["/api/trpc/auth.confirm", "/api/trpc/auth.setEmail"]);
  expect(asked).not.toContain("/api/trpc/auth.login");
});

test.each(["demo", "serve --dev"])("bollard %s refuses to run", async (command) => {
  expect(await runBollard(command.split(" "), site.env)).toMatchObject({
    code: 1,
    stderr: `bollard: STRICT_ASVS turns \`${command}\` off.\n`,
  });
});
