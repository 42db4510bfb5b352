import { dictionary } from "@zxcvbn-ts/language-common";

// `1` stands for both `i` and `l`, so all three fold to one letter.
const LOOKALIKES = { a: "@4", b: "8", c: "(", e: "3", g: "69", i: "l1!|", o: "0", s: "$5", t: "7+", z: "2" };

// One string takes a fraction of a Set's memory, and is searched only when somebody chooses a password.
let foldedList: string | undefined;

/** Whether the whole password is on the list, ignoring case and the usual letter swaps. */
export function isCommonPassword(password: string): boolean {
  foldedList ??= fold(`\n${dictionary["passwords-common"].join("\n")}\n`);
  return !password.includes("\n") && foldedList.includes(`\n${fold(password)}\n`);
}

export function containsAny(password: string, words: readonly string[]): boolean {
  return words.some((word) => fold(password.normalize("NFC")).includes(fold(word.normalize("NFC"))));
}

function fold(text: string): string {
  return Object.entries(LOOKALIKES).reduce(
    (folded, [letter, lookalikes]) => folded.replace(new RegExp(`[${lookalikes}]`, "g"), letter),
    text.toLowerCase(),
  );
}
