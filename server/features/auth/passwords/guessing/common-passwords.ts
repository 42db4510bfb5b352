import { readFileSync } from "node:fs";
import { dictionary } from "@zxcvbn-ts/language-common";
import { encodingOf } from "@/server/platform/text/saved-encoding";
import { fold } from "../lookalikes";

// One string takes a fraction of a Set's memory.
const foldedList = fold(`\n${dictionary["passwords-common"].join("\n")}\n`);

/** Whether the whole password is on the list, ignoring case and the usual letter swaps. */
export function isCommonPassword(password: string): boolean {
  return !password.includes("\n") && foldedList.includes(`\n${fold(password)}\n`);
}

/** The operator's own list, a password a line, ignoring case. Read each time: it may be large, and passwords are chosen seldom. */
export function isInFile(path: string, password: string): boolean {
  const bytes = readFileSync(path);
  const list = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, "\n");
  return !password.includes("\n") && `\n${list.toLowerCase()}\n`.includes(`\n${password.toLowerCase()}\n`);
}
