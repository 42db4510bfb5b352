import { expect, test } from "vitest";
import { isGuessable } from "@/server/features/auth/passwords/guessing/guessable";
import { asEnglishKeys } from "@/server/features/auth/passwords/guessing/kedmanee";

const accepted = (passwords) => passwords.split(" ").filter((password) => !isGuessable(password, []));

test.each([
  ["a word with a usual ending", "Admin@123 Qwerty123! Summer2025 Welcome@2024 P@ssw0rd123! Company#1 Michael1985!"],
  ["a run or a repeat", `Abcd1234! 1Qaz2wsx3edc Aa1Aa1Aa1Aa1 ${"ก".repeat(15)} ${"a".repeat(128)}`],
  ["a Buddhist year or date", "Bangkok@2568 Somchai2540! Garden๒๕๖๘ Admin14022531 Admin25310214"],
  ["a walk along the Thai keyboard", "ฟหกดเ้่าสวAa1 ๆไำพะัีรนยAa1 ๅ/-ภถุึคตจAa ผปแอิืทมใฝ2568"],
  ["a Thai word", "สวัสดีครับ ประเทศไทยAa1 รหัสผ่าน2568 แหลมฉบัง@123"],
  ["a Thai word on the English layout", "L;ylfu2568 Mujiyd@123 Isylzjko1 8;k,iyd2540"],
  ["an English password on the Thai layout", "ยฟหหไนพกAa1 ฟกทรืๅ/-ภ"],
])("%s is guessable", (_, passwords) => expect(accepted(passwords)).toEqual([]));

test.each([
  "Harbour-Pile-42",
  "Correct-Horse-7",
  "Tr1cky-Gabion",
  "Xk3-pqzw",
  "the quay wall holds",
  "ปั้นจั่นยกเสาเข็ม7Aa",
  `${"ก".repeat(24)}Aa1`,
  `Aa1${"x".repeat(125)}`,
])("%s is not guessable", (password) => expect(isGuessable(password, [])).toBe(false));

test("the site's own words count as known, also when they are typed on the other layout", () => {
  const password = `${asEnglishKeys("เกาะสีชัง")}2568`;
  expect([isGuessable(password, []), isGuessable(password, ["เกาะสีชัง"])]).toEqual([false, true]);
});

test("Thai is read as the keys that typed it, and punctuation elsewhere is left alone", () => {
  expect(["สวัสดี", "ๅ/-ภถ", "ฤฆฏ๑", "a-b/c"].map(asEnglishKeys)).toEqual(["l;ylfu", "12345", "ASD@", "a-b/c"]);
});
