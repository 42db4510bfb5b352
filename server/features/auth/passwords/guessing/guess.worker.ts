import type { PasswordJudge } from "@/server/guard/runtime";
import { isCommonPassword, isInFile } from "./common-passwords";
import { isGuessable } from "./guessable";

export default function judge([password, known, listFile]: Parameters<PasswordJudge>): Awaited<
  ReturnType<PasswordJudge>
> {
  if (isCommonPassword(password) || (listFile && isInFile(listFile, password))) return "listed";
  return isGuessable(password, known) ? "guessable" : undefined;
}
