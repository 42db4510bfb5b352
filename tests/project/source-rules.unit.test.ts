import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

const sources = ["app", "client", "components", "db", "domain", "i18n", "server"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((path) => /\.(tsx?|js)$/.test(path))
  .sort()
  .map((path) => ({ path, text: readFileSync(path, "utf8") }));

const filesWith = (pattern) => sources.filter(({ text }) => pattern.test(text)).map(({ path }) => path);

// A file is added to a list below only once somebody has checked that the test's title holds for it.

test("no text is run as code, and none is put into a page as markup", () => {
  // That one is Redis's EVAL, of the rate limiter's own scripts.
  expect(filesWith(/\beval\(|new Function\(|node:vm/)).toEqual(["server/platform/limits/shared-window.ts"]);
  // Those two give a Word file to a frame that has no origin and no scripts.
  expect(filesWith(/dangerouslySetInnerHTML|\.(inner|outer)HTML|insertAdjacentHTML|document\.write|srcdoc/i)).toEqual([
    "components/preview/docx/docx-viewer.tsx",
    "components/preview/docx/render-docx.ts",
  ]);
});

test("programs are started from five files, and never through a shell", () => {
  expect(filesWith(/node:child_process/)).toEqual([
    "db/private/daemon.ts",
    "server/features/search/extract/extractor-process.ts",
    "server/features/search/ocr/recognise.ts",
    "server/platform/system/process-identity.js",
    "server/platform/system/run-program.js",
  ]);
  expect(filesWith(/shell:|\bexec(Sync)?\b.*node:child_process/)).toEqual([]);
});

test("SQL is spliced only from numbers and constants", () => {
  const spliced = sources.flatMap(({ text }) => [
    ...[...text.matchAll(/sql\.raw\(((?:[^()]|\([^()]*\))*)\)/g)].map(([, argument]) => argument),
    ...[...text.matchAll(/\.(?:query|execute)(?:<[^>]*>)?\(\s*(`[^`]*\$\{[^`]*`|"[^"]*" \+)/g)].map(
      ([, query]) => query,
    ),
  ]);
  // Each expression, and not only its file, so that a new one in a listed file is noticed too.
  expect(spliced).toEqual([
    "privileges",
    "text",
    expect.stringMatching(/^`select get_lock\(.{7}, 0\) as held`$/),
    expect.stringMatching(/^`do release_lock\(.{7}\)`$/),
    'ids.filter(Number.isSafeInteger).join(",") || "0"',
    'descending ? "desc" : "asc"',
    "list",
    "blocks.slice(start, start + BLOCKS_AT_ONCE).join()",
    "rows.join()",
    "schemaNames",
  ]);
  expect(sources.flatMap(({ text }) => text.match(/sql\.raw\b/g) ?? [])).toHaveLength(spliced.length - 2);
});

test("regular expressions are built only from constants, and from the letters and digits of a query", () => {
  expect(filesWith(/\bRegExp\(/)).toEqual([
    "domain/files/read-name.ts",
    "server/features/auth/passwords/lookalikes.ts",
    "server/features/search/query/finder.ts",
    "server/features/search/query/parse-query.ts",
    "server/features/search/text/content-terms.ts",
    "server/features/search/text/fold.ts",
    "server/platform/tables/csv/text-guard.ts",
  ]);
});

test("the only cipher is AES-GCM, SHA-1 serves only authenticator apps, and Math.random only times a retry", () => {
  expect(filesWith(/create(De)?[cC]ipheriv/)).toEqual(["server/platform/crypto/aes-gcm.ts"]);
  expect(filesWith(/["'](md5|aes-\d+-(?!gcm)\w+)["']/i)).toEqual([]);
  expect(filesWith(/["']sha-?1["']/i)).toEqual([
    "components/factors/add-authenticator.tsx",
    "server/features/auth/factors/totp.ts",
  ]);
  expect(filesWith(/Math\.random/)).toEqual(["client/patience.ts", "server/platform/system/process-lock.js"]);
});

test("no certificate check is turned off", () => {
  expect(filesWith(/rejectUnauthorized: (?!true)|NODE_TLS_REJECT_UNAUTHORIZED|checkServerIdentity/)).toEqual([]);
});

test("page scripts keep only the language, a dismissed notice and the addresses of unfinished uploads in the browser", () => {
  expect(filesWith(/localStorage|sessionStorage|indexedDB|document\.cookie/)).toEqual([
    "components/api/upload-bookmark.ts",
    "components/shell/language-switch.tsx",
    "components/shell/security-notice.tsx",
  ]);
});

test("no page listens for another window's messages, or leaves for another site except to sign in", () => {
  // Those two talk to each other, and are of one origin.
  expect(filesWith(/onmessage|addEventListener\("message/)).toEqual([
    "components/preview/tiff/open-tiff.ts",
    "components/preview/tiff/tiff.worker.ts",
  ]);
  expect(filesWith(/location\.(assign|replace)\(|location(\.href)? = |window\.open\(|href="https?:/)).toEqual([
    "components/api/session.ts",
  ]);
});
