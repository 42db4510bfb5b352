import type { PasswordJudge } from "@/server/guard/runtime";
import { isCommonPassword } from "./common-passwords";
import { isGuessable } from "./guessable";

export default function judge([password, known]: Parameters<PasswordJudge>): Awaited<ReturnType<PasswordJudge>> {
  if (isCommonPassword(password)) return "listed";
  return isGuessable(password, known) ? "guessable" : undefined;
}
