import { and, like, or, type SQL } from "drizzle-orm";
import { users } from "@/db/schema";
import { normalizeUsername } from "@/domain/username";
import { containing } from "@/server/platform/text/fields";

/** Each typed word is part of the user's name or username, in any order. */
export function isCalled(typed: string): SQL | undefined {
  return and(
    ...typed
      .split(/\s+/)
      .map((word) => or(like(users.username, containing(normalizeUsername(word))), like(users.name, containing(word)))),
  );
}
