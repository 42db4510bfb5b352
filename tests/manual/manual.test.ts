import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, createWriteStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ZipFile } from "yazl";
import { bootDebian, type DebianServer } from "./debian-server";
import { commandsOf } from "./pages";
import { standIns, VIRUS } from "./stand-ins";
import { setUpSite, type Visitor, visit } from "./visitor";

const WHOLE_PAGES = ["production", "backups", "virus-scanning", "upgrading"];
const sections = new Map([...WHOLE_PAGES, "secrets"].flatMap((page) => [...commandsOf(page)]));
const untyped = new Set(WHOLE_PAGES.flatMap((page) => [...commandsOf(page).keys()]));
const notRun = new Set([
  "Setting the clock\n    a container shares this machine's, so systemd-timesyncd is enabled but does not start",
  "AppArmor and a TPM\n    a container has neither of its own",
]);

const backupDisk = mkdtempSync(join(tmpdir(), "bollard-manual-disk-"));
let server: DebianServer;
let tarball: string;
let token: string;
let letter: string;
let identity: Buffer;

/** Runs a section's commands, and returns what they printed. */
async function type(section: string, { except = "" } = {}): Promise<string> {
  const commands = sections.get(section);
  if (!commands) throw new Error(`The manual has no commands under "${section}".`);
  let output = "";
  for (const command of commands.filter((command) => command !== except)) {
    const standIn = standIns.find((candidate) => candidate.command.test(command));
    if (standIn) notRun.add(`${command}\n    ${standIn.why}`);
    console.log(`${standIn ? "stand-in" : "typed   "} ${command.split("\n")[0]}`);
    const online = /^(apt-get|npm install) /.test(command);
    output += await server.sh(standIn?.instead(command) ?? command, { online }).catch(async (error) => {
      throw new Error(`${section}: ${error.message}\n${await server.sh("journalctl -n 30")}`);
    });
  }
  untyped.delete(section);
  return output;
}

function onNewServer(): void {
  beforeAll(async () => {
    server = await bootDebian(backupDisk);
    for (const name of [tarball, "bollard-NEW.tgz"])
      copyFileSync(join(backupDisk, tarball), join(server.root, "root", name));
    return server.remove;
  });
}

async function install(door: string, options?: { except: string }): Promise<void> {
  await type("production: 1. Node and the clock");
  await type("production: 2. Install", options);
  await type("production: 3. Firewall and certificate");
  expect(await server.sh("nft list table inet bollard")).toContain("policy drop");
  await type(`production: ${door}`);
}

async function upload(name: string): Promise<{ id: string; error?: object }> {
  const admin = visit(server, token);
  const input = { project: "PORT3", originator: "OWNER", number: name, title: name };
  const { id } = await admin.mutate<{ id: string }>("documents.create", input);
  return JSON.parse(await admin.curl(`/api/documents/${id}/files?name=${name}`, `-X POST -T ${name}`));
}

const patiently = "--fail --retry 60 --retry-delay 1 --retry-all-errors";
const readLetter = (from: Visitor = visit(server, token), options = ""): Promise<string> =>
  from.curl(`/api/files/${letter}`, `${patiently} ${options}`);

async function findings(): Promise<string[]> {
  return JSON.parse(await server.sh("bollard doctor --json")).findings.map(({ name }: { name: string }) => name);
}

async function expectSafeDoor(): Promise<void> {
  const admin = visit(server, token);
  const wrongPassword = `--json '{"username":"admin","password":"wrong"}'`;
  await visit(server).curl(
    "/api/trpc/auth.login",
    `--interface 127.0.0.9 -H 'X-Forwarded-For: 192.0.2.1' ${wrongPassword}`,
  );
  expect(await admin.query("audit.list", { action: "LOGIN_FAILED", limit: 1 })).toMatchObject({
    items: [{ ipAddress: "127.0.0.9" }],
  });
  expect(await admin.curl("/login", "--fail")).toContain("<html");
  await expect(admin.curl("/api/health", "--tls-max 1.2")).rejects.toThrow("Exit code 35");
}

async function expectPlainHttpTurnedAway(): Promise<void> {
  const plain = visit(server, undefined, "http://docs.example.com");
  const status = "-o /dev/null -w '%{http_code} %{redirect_url}'";
  expect(await plain.curl("/api/health", status)).toBe("403 ");
  expect(await plain.curl("/login", status)).toBe("301 https://docs.example.com/login");
}

beforeAll(() => {
  if (process.getuid?.() !== 0) throw new Error("Run this as root, with debootstrap and systemd-container installed.");
  chmodSync(backupDisk, 0o755);
  const printed = execFileSync("npm", ["pack", "--silent", "--pack-destination", backupDisk], { encoding: "utf8" });
  tarball = printed.trim().split("\n").at(-1) ?? "";
});

afterAll(() => {
  rmSync(backupDisk, { recursive: true, force: true });
  console.log(`\nNot run as typed:\n${[...notRun].map((line) => `  ${line}`).join("\n")}`);
});

describe("a server with Caddy", () => {
  onNewServer();

  test("is installed, and stores a letter", async () => {
    await install("With Caddy");
    token = await setUpSite(server, await type("production: 4. Start"));
    await server.sh("printf 'Dear Sirs' > letter.txt");
    letter = (await upload("letter.txt")).id;
    expect(await readLetter()).toBe("Dear Sirs");
    await expectSafeDoor();
    await expectPlainHttpTurnedAway();
  });

  test("makes a backup, and proves it", async () => {
    await type("backups: Setting up");
    const asService = "nsenter -m -t $(systemctl show -P MainPID bollard) runuser -u bollard --";
    await readLetter();
    await server.sh(`${asService} test -w /mnt/backup/bollard`);
    identity = readFileSync(join(server.root, "root/identity.txt"));
    expect(await findings()).toContain("backupUnverified");
    expect(await type("backups: Proving a backup")).toContain("all 1 files decrypt");
    expect(await findings()).toContain("backupVerified");
    await server.sh("cat identity.txt | bollard backup verify --identity=/dev/stdin");
    expect(await server.sh("find /tmp /run -maxdepth 1 -name 'bollard-*'")).toBe("");
  });

  test("restores it on trial, beside the live site", async () => {
    await type("backups: A trial restore");
    const trial = visit(server, token, "https://localhost:3444");
    expect(await readLetter(trial, "--cacert /var/lib/bollard/trial/tls/cert.pem")).toBe("Dear Sirs");
    await type("backups: Ending the trial");
    expect(await readLetter()).toBe("Dear Sirs");
  });

  test("scans a 50 MB PDF and a ZIP of 10,100 entries to their ends", async () => {
    await type("virus-scanning: Setting up");
    await server.sh("systemctl is-enabled clamav-daemon");
    await readLetter();
    await expect.poll(() => findings().catch(() => [])).toContain("scannerFine");
    for (const [name, last] of Object.entries({ clean: "the end", infected: VIRUS })) {
      writeFileSync(join(server.root, `root/${name}.pdf`), `%PDF-1.4\n${" ".repeat(50_000_000)}${last}`);
      const zip = new ZipFile();
      for (let n = 1; n < 10_100; n++) zip.addBuffer(Buffer.from(`Sheet ${n}`), `${n}.txt`, { compress: false });
      zip.addBuffer(Buffer.from(last.repeat(9)), "last.txt");
      zip.end();
      await pipeline(zip.outputStream, createWriteStream(join(server.root, `root/${name}.zip`)));
    }
    for (const kind of ["pdf", "zip"]) {
      await visit(server, token).curl(`/api/files/${(await upload(`clean.${kind}`)).id}`, "--fail -o /dev/null");
      expect((await upload(`infected.${kind}`)).error).toMatchObject({ data: { reason: "VIRUS_FOUND" } });
    }
  });

  test("is upgraded", async () => {
    await type("upgrading: Steps");
    expect(await readLetter()).toBe("Dear Sirs");
  });

  test("goes back to its last backup", async () => {
    await server.sh("cp letter.txt later.txt");
    const { id } = await upload("later.txt");
    await type("backups: Restoring");
    expect(await readLetter()).toBe("Dear Sirs");
    expect(await visit(server, token).curl(`/api/files/${id}`, "-o /dev/null -w '%{http_code}'")).toBe("404");
    // `systemctl stop` succeeds even when it had to kill.
    expect(await server.sh("journalctl -u bollard")).not.toContain("Failed with result");
  });

  test("keeps a file's name out of Caddy's log while Bollard is down", async () => {
    await server.sh("systemctl stop bollard");
    await visit(server).curl("/api/documents/1/files?name=tender.pdf");
    await expect.poll(() => server.sh("journalctl -u caddy")).toContain('"status":502');
    expect(await server.sh("journalctl -u caddy")).not.toContain("tender");
  });
});

describe("a new server with nginx", () => {
  onNewServer();

  test("takes the first one's place, from its backup", async () => {
    await install("With nginx", { except: "bollard-secrets init" });
    writeFileSync(join(server.root, "root/identity.txt"), identity, { mode: 0o600 });
    await type("secrets: Restoring on a new server");
    // The site has its administrator, so there is no link to find.
    await type("production: 4. Start", { except: sections.get("production: 4. Start")?.at(-1) });
    expect(await readLetter()).toBe("Dear Sirs");
    await expectSafeDoor();
    await expectPlainHttpTurnedAway();
  });
});

describe("a server without a proxy", () => {
  onNewServer();

  test("answers on port 443 itself", async () => {
    await install("Without a proxy");
    token = await setUpSite(server, await type("production: 4. Start"));
    await expectSafeDoor();
    expect(await findings()).toContain("certificateValid");
  });
});

test("every command of the pages was typed", () => {
  expect([...untyped]).toEqual([]);
});
