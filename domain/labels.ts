const alphabets = [
  "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
  "abcdefghijklmnopqrstuvwxyz",
  "กขคงจฉชซฌญฎฏฐฑฒณดตถทธนบปผฝพฟภมยรลวศษสหฬอฮ",
];

/** What usually follows a revision's label: B after A, P02 after P01. Empty where there is no telling. */
export function nextLabel(label: string): string {
  const [, stem, digits] = /^(.*?)(\d{1,9})$/.exec(label) ?? [];
  if (digits) return stem + String(Number(digits) + 1).padStart(digits.length, "0");
  const [, before, letter = "?"] = /^(.*[^\p{L}\p{M}]|)(\p{L})$/u.exec(label) ?? [];
  const alphabet = alphabets.find((letters) => letters.includes(letter));
  const next = alphabet?.[alphabet.indexOf(letter) + 1];
  return next ? before + next : "";
}

const natural = new Intl.Collator("en", { numeric: true, sensitivity: "accent" });

export const isSameLabel = (a: string, b: string): boolean => a.trim().toLowerCase() === b.trim().toLowerCase();

/** Letters come before numbers, as on drawings that are issued for review and then for construction; and P01 before C01. */
export function inUsualOrder(a: string, b: string): number {
  const stage = (label: string): number => (/^\d|^C\d/i.test(label) ? 1 : 0);
  return stage(a) - stage(b) || natural.compare(a, b);
}
