import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { completeEnvFile, readEnvFile } from "@/server/platform/settings/env-file";

const folder = mkdtempSync(join(tmpdir(), "bollard-env-"));
const path = join(folder, ".env");
afterAll(() => rmSync(folder, { recursive: true }));

function read(content) {
  writeFileSync(path, content);
  return readEnvFile(path);
}

const TEXT = "# ค่าตั้ง\nPORT=8443\nDATA_DIR=/srv/เอกสาร\n";
const VALUES = { PORT: "8443", DATA_DIR: "/srv/เอกสาร" };

test.each([
  ["UTF-8", TEXT],
  ["UTF-8 with a byte-order mark", `\ufeff${TEXT}`],
  ["UTF-16LE", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  ["UTF-16BE", Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16()],
  ["CRLF line ends", TEXT.replaceAll("\n", "\r\n")],
  ["CR line ends", TEXT.replaceAll("\n", "\r")],
  ["no last line end", TEXT.trimEnd()],
  ["blank lines and stray spaces", TEXT.replaceAll("\n", " \t\n\n  ").replaceAll("=", " = ")],
])("a file saved with %s is read, and still is once a secret has been added", async (_, content) => {
  expect(read(content)).toEqual(VALUES);
  expect(await completeEnvFile(path, { PORT: "1", JWT_SECRET: "new" })).toEqual({ ...VALUES, JWT_SECRET: "new" });
  expect(statSync(path).mode & 0o777).toBe(0o600);
});

test.each([
  ["export A=b", "b"],
  ["A=b=c:d", "b=c:d"],
  ["A=b # a comment", "b"],
  ["A= # to be generated", ""],
  ['A=" b#c "', " b#c "],
  ["A='$HOME/a\\new#1'", "$HOME/a\\new#1"],
  ["A=Pa$$w0rd", "Pa$$w0rd"],
  ["A=\nA=b", "b"],
])("%j gives the value %j", (content, value) => expect(read(content)).toEqual({ A: value }));

test.each([
  ["just words", "expected NAME=value"],
  ["\u001b[32mA=secret", "expected NAME=value"],
  ["port=1", "write port in capitals"],
  ['A="secret', "straight quote"],
  ["A=“secret”", "straight quote"],
  ["A=”secret”", "straight quote"],
  ["A=secret#1", "has a #"],
  ["A=#secret", "has a #"],
  ["A: secret#1", "has a #"],
  ['A="secret\\new"', "has a \\n"],
  ["A=$HOME/secret", "names a variable"],
  [`A="secret/\${USER}"`, "names a variable"],
  ["PORT=2", "PORT is set twice"],
])("%j is refused by line and cause, without quoting a value", (line, cause) => {
  const attempt = () => read(`PORT=1\n${line}\n`);
  expect(attempt).toThrow(cause);
  expect(attempt).toThrow(/line 2: (?!.*secret)/);
});

test("a file in a legacy code page is refused rather than guessed at", () => {
  expect(() => read(Buffer.from("A=\xe0\xcd\xa1", "latin1"))).toThrow("save it as UTF-8");
});

test("starts that race to generate a secret agree on one", async () => {
  read("");
  const seen = await Promise.all(["1", "2", "3"].map((KEY) => completeEnvFile(path, { KEY })));
  expect(seen).toEqual(Array(3).fill({ KEY: expect.stringMatching(/^[123]$/) }));
  expect(new Set(seen.map(({ KEY }) => KEY)).size).toBe(1);
});
