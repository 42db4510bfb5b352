import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const ADMIN = { username: "admin", password: "Quay-Wall-Crane-7" };
export const PASSWORD = "Fender-Berth-42";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A folder, a port and the settings for an instance that shares nothing with any other. */
export async function scratchInstance(settings = {}) {
  const folder = mkdtempSync(join(tmpdir(), "bollard-"));
  const env = {
    DATA_DIR: join(folder, "data"),
    ENV_FILE: join(folder, ".env"),
    PORT: String(await freePort()),
    ADMIN_USERNAME: ADMIN.username,
    ADMIN_PASSWORD: ADMIN.password,
    TRUSTED_PROXIES: "127.0.0.1",
    TIME_ZONE: "Asia/Bangkok",
    RATE_LIMIT_PER_MINUTE: "1000000",
    // Tests share two cores, so a burst of theirs may wait for seconds.
    MAX_QUEUE_MS: "600000",
    // Most tests upload random bytes under any name. An empty value brings the default back.
    ACCEPTED_FILE_TYPES: "*",
    // Or any test that uploads a picture would fetch and run tesseract.
    OCR: "false",
    ...settings,
  };
  return { folder, env, dataDir: env.DATA_DIR, url: `https://localhost:${env.PORT}` };
}

/** Two competing contractors under one owner and one consultant. */
export async function layOutProject(admin) {
  for (const code of ["OWNER", "CONS", "CON1", "CON2"])
    await admin.mutate("organizations.create", { code, name: `${code} Ltd` });
  await admin.mutate("projects.create", { code: "PORT3", name: "Port, phase 3", owner: "OWNER" });
  for (const [code, contractor] of [
    ["C1", "CON1"],
    ["C2", "CON2"],
  ]) {
    await admin.mutate("contracts.create", {
      project: "PORT3",
      code,
      name: `Works ${code}`,
      parties: ["OWNER", "CONS", contractor],
    });
  }
}

export function addUser(admin, username, more = {}) {
  return admin.mutate("users.create", {
    username,
    name: `Test ${username}`,
    organization: "OWNER",
    password: PASSWORD,
    mustChangePassword: false,
    ...more,
  });
}
