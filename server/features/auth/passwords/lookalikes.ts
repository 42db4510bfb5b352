// `1` stands for both `i` and `l`, so all three fold to one letter.
const LOOKALIKES = { a: "@4", b: "8", c: "(", e: "3", g: "69", i: "l1!|", o: "0", s: "$5", t: "7+", z: "2" };

export function fold(text: string): string {
  return Object.entries(LOOKALIKES).reduce(
    (folded, [letter, lookalikes]) => folded.replace(new RegExp(`[${lookalikes}]`, "g"), letter),
    text.toLowerCase(),
  );
}

export function containsAny(password: string, words: readonly string[]): boolean {
  return words.some((word) => fold(password.normalize("NFC")).includes(fold(word.normalize("NFC"))));
}
