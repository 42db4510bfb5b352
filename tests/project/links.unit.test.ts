import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const markdownIn = (folder, options) =>
  readdirSync(folder, options).flatMap((name) => (name.endsWith(".md") ? join(folder, name) : []));
const manual = markdownIn("docs", { recursive: true });
const prose = (path) => readFileSync(path, "utf8").replace(/^```.*?^```/gms, "");

/** As GitHub makes them. */
const anchorsOf = (path) =>
  [...prose(path).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );

const linksIn = (path, text = prose(path)) =>
  [...text.matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]+))?\)/g)].map(([link, file, anchor]) => ({
    link,
    anchor,
    target: file ? join(dirname(path), file) : path,
  }));

function brokenIn(path, text = prose(path)) {
  const files = [...text.matchAll(/`((?:app|components|db|deploy|docs|domain|scripts|server|tests)\/[\w./[\]()-]*)`/g)];
  return [
    ...linksIn(path, text)
      .filter(({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)))
      .map(({ link }) => link),
    // The ASVS table names its tests from within tests/.
    ...files.map(([, file]) => file).filter((file) => !existsSync(file.replace(/^db\/.*\.test\.ts$/, "tests/$&"))),
  ];
}

test.each([...markdownIn("."), ...manual])("every page, heading and source file that %s names exists", (path) => {
  expect(brokenIn(path)).toEqual([]);
});

test("a missing page, heading or source file is noticed", () => {
  const text = "[a](gone.md) [b](guide/files.md#gone) [c](#gone) `server/gone.ts` [d](guide/files.md#download)";
  expect(brokenIn("docs/README.md", text)).toHaveLength(4);
});

test("the index lists every page of the manual", () => {
  const listed = ["docs/README.md", ...linksIn("docs/README.md").map(({ target }) => target)];
  expect(manual.filter((path) => !listed.includes(path))).toEqual([]);
});
