const COUNTED = ["1", "123", "1234", "12", "01", "12345", "123456", "99", "007", "999", "001", "12345678", "123456789"];
const SYMBOLS = [..."@!#_.-$*"];

/**
 * What people add to a word to satisfy a rule: `@123`, `2025!`. zxcvbn prices each part of a password at a factor of
 * 10,000 or more, so it would take the symbol for a great help.
 */
export function usualEndings(thisYear: number): string[] {
  const years = Array.from({ length: 80 }, (_, back) => String(thisYear + 2 - back));
  return [...COUNTED, ...years].flatMap((number) => [
    ...SYMBOLS.flatMap((symbol) => [symbol + number, number + symbol]),
    `@${number}!`,
    `${number}!!`,
    `${number}!@#`,
  ]);
}
