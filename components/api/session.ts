import { patiently } from "@/client/patience";
import { loginPath } from "@/domain/landing";
import { failureFrom, requireOk } from "./failure";

/** How long a page that should go waits for the server. */
export const PATIENCE_MS = 3000;

const ask = patiently((input, init) => fetch(input, init));

let renewing: Promise<Response> | undefined;
let leaving = false;

/** A full page load, so that nothing of this session stays in memory. */
export function leaveFor(path: string): void {
  if (leaving) return;
  leaving = true;
  location.assign(path);
}

/** Swaps the cookies for fresh ones. If the session is over, goes to the sign-in page. */
async function renewSession(): Promise<boolean> {
  renewing ??= fetch("/api/session/refresh", { method: "POST" }).finally(() => {
    renewing = undefined;
  });
  const { ok, status } = await renewing;
  if (status === 401) {
    const path = loginPath(location.pathname + location.search);
    leaveFor(`${path}${path.includes("?") ? "&" : "?"}ended=1`);
  }
  return ok;
}

let askToConfirm: (() => Promise<boolean>) | undefined;

export function whenConfirmationIsNeeded(prompt: () => Promise<boolean>): void {
  askToConfirm = prompt;
}

/** `fetch` that outlives the access token, and has the user confirm who they are. A call refused for either has changed nothing. */
export async function sessionFetch(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  let response = await ask(input, init);
  if (response.status === 401 && (await renewSession())) response = await ask(input, init);
  const unconfirmed =
    response.status === 403 && failureFrom(await response.clone().text()).data?.reason === "CONFIRMATION_REQUIRED";
  return unconfirmed && (await askToConfirm?.()) ? ask(input, init) : response;
}

async function postToNextAuth(
  action: string,
  fields: Record<string, string>,
  send: typeof sessionFetch = ask,
): Promise<Response> {
  const { csrfToken } = await (await requireOk(await ask("/api/auth/csrf"))).json();
  const body = new URLSearchParams({ ...fields, csrfToken });
  return requireOk(
    await send(`/api/auth/${action}`, { method: "POST", headers: { "x-auth-return-redirect": "1" }, body }),
  );
}

export async function signIn(fields: Record<string, string>): Promise<void> {
  await postToNextAuth("callback/credentials", fields);
}

/** To sign in there, or to link the account there to the one that is signed in here. */
export async function leaveForProvider(purpose: { landing: string } | { link: true }): Promise<void> {
  const response = await ("link" in purpose
    ? postToNextAuth("signin/oidc?link", {}, sessionFetch)
    : postToNextAuth("signin/oidc", { callbackUrl: purpose.landing }));
  location.assign((await response.json()).url);
}

let coverPage: (() => void) | undefined;

export function whenSignOutFails(cover: () => void): void {
  coverPage = cover;
}

export async function signOut(): Promise<void> {
  await postToNextAuth("signout", {});
  leaveFor("/login");
}

export function signOutOrCover(): Promise<void> {
  const cover = (): void => coverPage?.();
  const overdue = setTimeout(cover, PATIENCE_MS);
  return signOut()
    .catch(cover)
    .finally(() => clearTimeout(overdue));
}
