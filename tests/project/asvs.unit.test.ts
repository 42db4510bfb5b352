import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { settingDefinitions } from "@/server/platform/settings/definitions";

/** Each chapter's sections, and in each the numbers of its level 1 and 2 requirements. */
const sections = {
  "1": "1:1,2 2:1,2,3,4,5,6,7,8,9 3:1,2,3,4,5,6,7,8,9,10,11 4:1,2,3 5:1,2",
  "2": "1:1,2,3 2:1,2,3 3:1,2,3,4 4:1",
  "3": "2:1,2 3:1,2,3,4 4:1,2,3,4,5,6 5:1,2,3,4,5 7:1,2",
  "4": "1:1,2,3 2:1 3:1,2 4:1,2,3,4",
  "5": "1:1 2:1,2,3 3:1,2 4:1,2,3",
  "6": "1:1,2,3 2:1,2,3,4,5,6,7,8,9,10,11,12 3:1,2,3,4 4:1,2,3,4 5:1,2,3,4,5 6:1,2,3 8:1,2,3,4",
  "7": "1:1,2,3 2:1,2,3,4 3:1,2 4:1,2,3,4,5 5:1,2 6:1,2",
  "8": "1:1,2 2:1,2,3 3:1 4:1",
  "9": "1:1,2,3 2:1,2,3,4",
  "10": "1:1,2 2:1,2 3:1,2,3,4 4:1,2,3,4,5,6,7,8,9,10,11 5:1,2,3,4,5 6:1,2 7:1,2,3",
  "11": "1:1,2 2:1,2,3 3:1,2,3 4:1,2,3,4 5:1 6:1",
  "12": "1:1,2,3 2:1,2 3:1,2,3,4",
  "13": "1:1 2:1,2,3,4,5 3:1,2 4:1,2,3,4,5",
  "14": "1:1,2 2:1,2,3,4 3:1,2,3",
  "15": "1:1,2,3 2:1,2,3 3:1,2,3,4,5,6,7",
  "16": "1:1 2:1,2,3,4,5 3:1,2,3,4 4:1,2,3 5:1,2,3",
  "17": "1:1 2:1,2,3,4 3:1,2",
};
const ids = Object.entries(sections).flatMap(([chapter, all]) =>
  all.split(" ").flatMap((section) => {
    const [number, list] = section.split(":");
    return list.split(",").map((each) => `V${chapter}.${number}.${each}`);
  }),
);

const read = (path) => (existsSync(path) ? readFileSync(path, "utf8") : "");
const page = read("docs/security/asvs.md");
const rows = [...page.matchAll(/^\| (V[\d.]+) \| .+? \| (.+?) \| (.+) \|$/gm)].map(([, id, status, why]) => ({
  id,
  status,
  why,
}));

const testsIn = (text) => [...text.matchAll(/`([\w/.-]+\.ts)`: “(.+?)”/g)];
const linksIn = (text) => [...text.matchAll(/\]\(([\w/.-]+\.md)(?:#([\w-]+))?\)/g)];
const settingsIn = (text) => [...text.matchAll(/`([A-Z][A-Z\d]*(?:_[A-Z\d]+)+)(?:=[^`]*)?`/g)].map(([, name]) => name);

function missingFrom(text) {
  return [
    ...testsIn(text).flatMap(([named, file, title]) => (read(`tests/${file}`).includes(`"${title}",`) ? [] : named)),
    ...settingsIn(text).filter((name) => name !== "ENV_FILE" && !(name in settingDefinitions.shape)),
  ];
}

test("the table has each of the 253 requirements once, and its summary counts them", () => {
  expect(ids).toHaveLength(253);
  expect(rows.map(({ id }) => id)).toEqual(ids);
  const summary = [...page.matchAll(/^\| ([A-Z][a-z' ]+) \| (\d+) \|/gm)].map(([, status, count]) => [
    status,
    Number(count),
  ]);
  const counted = {};
  for (const { status } of rows) counted[status] = (counted[status] ?? 0) + 1;
  expect(Object.fromEntries(summary)).toEqual(counted);
});

test("what is met names a test or a doc, and its setting if it needs one", () => {
  const unshown = rows.filter(
    ({ status, why }) => status.startsWith("Met") && testsIn(why).length + linksIn(why).length === 0,
  );
  const unnamed = rows.filter(({ status, why }) => status === "Met with a setting" && settingsIn(why).length === 0);
  expect([...unshown, ...unnamed]).toEqual([]);
});

test.each(["docs/security/asvs.md", "docs/security/threat-model.md", "docs/security/baseline.md"])(
  "every test and setting that %s names exists",
  (path) => {
    expect(missingFrom(read(path))).toEqual([]);
  },
);

test("the baseline has a section for each subject, and every path that it names exists", () => {
  const baseline = read("docs/security/baseline.md");
  const paths = [...baseline.matchAll(/`((?:server|domain|db|deploy)\/[\w/.-]+)`/g)].map(([, path]) => path);
  expect(baseline.match(/^## /gm)).toHaveLength(14);
  expect(paths.length).toBeGreaterThan(25);
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
});

test("a name that does not exist is noticed", () => {
  const text = "`platform/crypto/secrets.unit.test.ts`: “a token” `NO_SUCH_SETTING=1`";
  expect(missingFrom(text)).toHaveLength(2);
});
