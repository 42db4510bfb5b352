import { reasonOf, requireOk } from "./errors.js";

export type Credentials =
  | { token: string }
  | {
      username: string;
      password: string;
      /** Asked at each sign-in and confirmation of an account that has a second factor. */
      code?(): string | Promise<string>;
    };

export type Fetch = (url: string | URL | Request, init?: RequestInit) => Promise<Response>;

interface Session {
  accessToken: string;
  refreshToken: string;
  renewAt: number;
}

/** So that a token does not expire on its way, since a streamed body cannot be sent twice. */
const MARGIN_MS = 60_000;

const withBearer = (init: RequestInit | undefined, token: string): RequestInit => {
  const headers = new Headers(init?.headers);
  headers.set("authorization", `Bearer ${token}`);
  return { ...init, headers };
};

/** Wraps `send` so that each request is signed in. Calls that are made together share one sign-in, refresh or confirmation. */
export function authorize(url: string, credentials: Credentials, send: Fetch): Fetch {
  if ("token" in credentials) return (target, init) => send(target, withBearer(init, credentials.token));
  const { username, password, code } = credentials;

  async function post(procedure: string, input: object, as?: Session): Promise<Response> {
    const init = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(input) };
    return requireOk(await send(`${url}/api/trpc/${procedure}`, as ? withBearer(init, as.accessToken) : init));
  }

  const sessionOf = (tokens: Omit<Session, "renewAt"> & { expiresIn: number }): Session => ({
    ...tokens,
    renewAt: Date.now() + tokens.expiresIn * 1000 - MARGIN_MS,
  });

  async function ask(procedure: "auth.login" | "auth.refresh", input: object): Promise<Session> {
    const { result } = await (await post(procedure, input)).json();
    return sessionOf(result.data);
  }

  async function open(old: Session | undefined): Promise<Session> {
    try {
      if (old) return await ask("auth.refresh", { refreshToken: old.refreshToken });
    } catch (error) {
      if (reasonOf(error) !== "SESSION_ENDED" && reasonOf(error) !== "UNAUTHENTICATED") throw error;
    }
    return ask("auth.login", { username, password, code: await code?.() });
  }

  let current: Session | undefined;
  let renewing: Promise<Session> | undefined;

  async function session(refused?: Session): Promise<Session> {
    if (current && current !== refused && Date.now() < current.renewAt) return current;
    renewing ??= open(current).finally(() => {
      renewing = undefined;
    });
    current = await renewing;
    return current;
  }

  let confirming: Promise<unknown> | undefined;

  async function confirm(): Promise<void> {
    const { result } = await (await post("auth.confirm", { password, code: await code?.() }, await session())).json();
    // A site with STRICT_ASVS has now ended the tokens that asked.
    if (result.data.accessToken) current = sessionOf(result.data);
  }

  const signedIn: Fetch = async (target, init) => {
    const used = await session();
    const response = await send(target, withBearer(init, used.accessToken));
    if (response.status !== 401) return response;
    const fresh = await session(used);
    if (init?.body instanceof ReadableStream) return response;
    await response.body?.cancel();
    // A call refused with 401 has not run, so it is safe to repeat.
    return send(target, withBearer(init, fresh.accessToken));
  };

  return async (target, init) => {
    const response = await signedIn(target, init);
    if (response.status !== 403) return response;
    if ((await requireOk(response.clone()).catch(reasonOf)) !== "CONFIRMATION_REQUIRED") return response;
    confirming ??= confirm().finally(() => {
      confirming = undefined;
    });
    await confirming;
    return signedIn(target, init);
  };
}
