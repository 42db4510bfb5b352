import { URI } from "otpauth";
import type { DebianServer } from "./debian-server";

export const SITE = "https://docs.example.com";

export interface Visitor {
  curl(path: string, options?: string): Promise<string>;
  mutate<Result>(procedure: string, input: object): Promise<Result>;
  query<Result>(procedure: string, input: object): Promise<Result>;
}

/** A caller by curl, since only the server's own programs reach its network. */
export function visit(server: DebianServer, token?: string, site = SITE): Visitor {
  const curl: Visitor["curl"] = (path, options = "") =>
    server.sh(`curl -sS ${token ? `--oauth2-bearer ${token}` : ""} ${options} '${site}${path}'`);
  async function call<Result>(procedure: string, options: string): Promise<Result> {
    return JSON.parse(await curl(`/api/trpc/${procedure}`, `--fail-with-body ${options}`)).result.data;
  }
  return {
    curl,
    mutate: (procedure, input) => call(procedure, `--json '${JSON.stringify(input)}'`),
    query: (procedure, input) => call(procedure, `-G --data-urlencode 'input=${JSON.stringify(input)}'`),
  };
}

/** Follows the set-up link and adds a project. Returns an API token, since that outlasts a restore. */
export async function setUpSite(server: DebianServer, journal: string): Promise<string> {
  const account = { username: "admin", password: "Quay-Wall-Crane-7" };
  const token = /\/setup#([\w-]+)/.exec(journal)?.[1];
  await visit(server).mutate("auth.setUp", { ...account, name: "Admin", token });
  const { accessToken } = await visit(server).mutate<{ accessToken: string }>("auth.login", account);
  const admin = visit(server, accessToken);
  const { uri } = await admin.mutate<{ uri: string }>("auth.totp.begin", { password: account.password });
  await admin.mutate("auth.totp.confirm", { code: URI.parse(uri).generate() });
  await admin.mutate("organizations.create", { code: "OWNER", name: "Owner" });
  await admin.mutate("projects.create", { code: "PORT3", name: "Port", owner: "OWNER" });
  const made = await admin.mutate<{ token: string }>("tokens.create", {
    name: "manual",
    permissions: ["document.read", "document.download", "document.create", "document.edit", "audit.read"],
    expiresAt: new Date(Date.now() + 86_400_000),
  });
  return made.token;
}
