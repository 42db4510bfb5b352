import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { settingDefinitions } from "@/server/platform/settings/definitions";

/** Each chapter's sections, and in each the numbers of its level 1 and 2 requirements. */
const ofLevels1And2 = {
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
const ofLevel3 = {
  "1": "2:10 3:12 5:3",
  "2": "3:5 4:2",
  "3": "1:1 2:3 3:5 4:7,8 5:6,7,8 6:1 7:3,4,5",
  "4": "1:4,5 2:2,3,4,5",
  "5": "2:4,5,6 3:3",
  "6": "3:5,6,7,8 4:5,6 5:6,7,8 6:4 7:1,2",
  "7": "5:3",
  "8": "1:3,4 2:4 3:2,3 4:2",
  "10": "2:3 3:5 4:12,13,14,15,16",
  "11": "1:3,4 2:4,5 3:4,5 5:2 6:2 7:1,2",
  "12": "1:4,5 3:5",
  "13": "1:2,3,4 2:6 3:3,4 4:6,7",
  "14": "2:5,6,7,8",
  "15": "1:4,5 2:4,5 4:1,2,3,4",
  "16": "5:4",
  "17": "1:2 2:5,6,7,8",
};
const idsOf = (sections) =>
  Object.entries(sections).flatMap(([chapter, all]) =>
    all.split(" ").flatMap((section) => {
      const [number, list] = section.split(":");
      return list.split(",").map((each) => `V${chapter}.${number}.${each}`);
    }),
  );

const read = (path) => (existsSync(path) ? readFileSync(path, "utf8") : "");
const PAGES = ["docs/security/asvs.md", "docs/security/asvs-level-3.md"];
const rowsOf = (page) =>
  [...page.matchAll(/^\| (V[\d.]+) \| .+? \| (.+?) \| (.+) \|$/gm)].map(([, id, status, why]) => ({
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

test.each([
  [PAGES[0], 253, ofLevels1And2],
  [PAGES[1], 92, ofLevel3],
])("%s has each of its %i requirements once, and its summary counts them", (path, count, sections) => {
  const page = read(path);
  const [ids, rows] = [idsOf(sections), rowsOf(page)];
  expect(ids).toHaveLength(count);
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
  const rows = PAGES.map(read).flatMap(rowsOf);
  const unshown = rows.filter(
    ({ status, why }) => status.startsWith("Met") && testsIn(why).length + linksIn(why).length === 0,
  );
  const unnamed = rows.filter(({ status, why }) => status === "Met with a setting" && settingsIn(why).length === 0);
  expect([...unshown, ...unnamed]).toEqual([]);
});

test.each([...PAGES, "docs/operations/strict.md", "docs/security/threat-model.md", "docs/security/baseline.md"])(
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
