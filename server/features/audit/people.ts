import { z } from "zod";
import { isCalled } from "@/server/features/accounts/is-called";
import type { ActorContext } from "@/server/guard/context";
import { findRecords } from "./list-records";
import { membershipsOf } from "./memberships";

export const peopleQuery = z.strictObject({ query: z.string().trim().min(2).max(200) });
export const person = z.object({ username: z.string(), name: z.string(), organization: z.string().nullable() });

const MOST_OFFERED = 8;
const MOST_TRIED = 200;

/** People who acted in a record that the caller may read, as such a record names them. */
export async function findPeople(ctx: ActorContext, query: string): Promise<z.input<typeof person>[]> {
  const found = new Map<string, z.input<typeof person>>();
  for (const membership of (await membershipsOf(ctx, isCalled(query))).slice(0, MOST_TRIED)) {
    const { username } = membership;
    const [record] = await findRecords(ctx, { username, memberships: [membership] }, undefined, 1);
    if (record) found.set(username, membership);
    if (found.size === MOST_OFFERED) break;
  }
  return [...found.values()];
}
