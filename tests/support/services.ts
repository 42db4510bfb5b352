import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { connect, isIP } from "node:net";
import { join } from "node:path";
import { generate } from "selfsigned";
import { debianProgram } from "./debian-program";
import { until } from "./patience";
import { freePort } from "./scratch";

const listens = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1", () => resolve(Boolean(socket.destroy()))).on("error", () =>
      resolve(false),
    );
  });

/** A server on loopback that can be killed and started again. */
export async function runService({ program, env }, args, port) {
  let child;
  const service = {
    port,
    async start() {
      let output = "";
      child = spawn(program, args, { env, stdio: ["ignore", "ignore", "pipe"] });
      child.stderr.on("data", (text) => {
        output += text;
      });
      await until(program, () => (child.exitCode === null ? listens(port) : Promise.reject(new Error(output))));
    },
    async kill() {
      if (child.kill("SIGKILL")) await once(child, "exit");
    },
  };
  await service.start();
  return service;
}

export async function startRedis() {
  const port = await freePort();
  const redis = await debianProgram("usr/bin/redis-server", ["redis-server", "redis-tools"]);
  return runService(redis, ["--port", String(port), "--bind", "127.0.0.1", "--save", ""], port);
}

/** Returns the paths of the pair. */
export async function makeCertificate(folder, days = 90, name = "localhost") {
  const made = await generate([{ name: "commonName", value: name }], {
    keyType: "ec",
    algorithm: "sha256",
    notBeforeDate: new Date(Date.now() - 9 * 86_400_000),
    notAfterDate: new Date(Date.now() + days * 86_400_000),
    extensions: [{ name: "subjectAltName", altNames: [isIP(name) ? { type: 7, ip: name } : { type: 2, value: name }] }],
  });
  mkdirSync(folder, { recursive: true });
  const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  writeFileSync(key, made.private);
  writeFileSync(cert, made.cert);
  return { cert, key };
}

/** With deploy/nginx.conf, changed only in its ports and paths. */
export async function startNginx(folder, port, upstreamPorts, { cert, key }) {
  const site = readFileSync(join(import.meta.dirname, "../../deploy/nginx.conf"), "utf8")
    .replace(/server 127.0.0.1:3443(.*)/, (_, rest) =>
      upstreamPorts.map((each) => `server 127.0.0.1:${each}${rest}`).join("\n"),
    )
    .replace("listen 80", `listen 127.0.0.1:${await freePort()}`)
    .replace("listen 443", `listen 127.0.0.1:${port}`)
    .replace(/\S+fullchain.pem/, cert)
    .replace(/\S+privkey.pem/, key)
    .replace("/var/log/nginx", folder);
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${folder}/${name};`,
  );
  mkdirSync(folder);
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid ${folder}/pid; error_log stderr; events {} http { ${temporary.join(" ")} ${site} }`,
  );
  return runService(
    await debianProgram("usr/sbin/nginx", ["nginx"], ["-v"]),
    ["-e", "stderr", "-c", join(folder, "nginx.conf")],
    port,
  );
}
