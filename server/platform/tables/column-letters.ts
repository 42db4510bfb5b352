/** 0 is A, and 26 is AA. */
export function columnLetters(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last;
}

/** The column of a reference such as `AB12`, or -1. */
export function columnIndex(reference: string): number {
  let number = 0;
  for (const letter of reference) {
    if (letter < "A" || letter > "Z") break;
    number = number * 26 + letter.charCodeAt(0) - 64;
  }
  return number - 1;
}
