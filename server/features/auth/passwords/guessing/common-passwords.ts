import { dictionary } from "@zxcvbn-ts/language-common";
import { fold } from "../lookalikes";

// One string takes a fraction of a Set's memory.
const foldedList = fold(`\n${dictionary["passwords-common"].join("\n")}\n`);

/** Whether the whole password is on the list, ignoring case and the usual letter swaps. */
export function isCommonPassword(password: string): boolean {
  return !password.includes("\n") && foldedList.includes(`\n${fold(password)}\n`);
}
