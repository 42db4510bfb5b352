import { dictionary } from "@zxcvbn-ts/language-common";
import { expect, test } from "vitest";
import { isCommonPassword } from "@/server/features/auth/passwords/guessing/common-passwords";

const list = dictionary["passwords-common"];

test.each(["Password1", "Qwerty123", "P@ssw0rd", "P@55w0rd1", "L3tm31n", "1LoveYou", "Footba11", "Pa$$word"])(
  "%s is common",
  (password) => expect(isCommonPassword(password)).toBe(true),
);

test.each(["Password1-quay-Rayong", "Harbour7Crane", "assword12345x", "ท่าเรือแหลมฉบัง3Aa", ""])(
  "%j is not common",
  (password) => expect(isCommonPassword(password)).toBe(false),
);

test("the first and the last entry of the list count", () => {
  expect([...list.slice(0, 1), ...list.slice(-1)].map(isCommonPassword)).toEqual([true, true]);
});

test("two neighbours in the list do not match as one password", () => {
  expect(isCommonPassword(list.slice(0, 2).join("\n"))).toBe(false);
});
