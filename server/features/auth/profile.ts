import { z } from "zod";
import { permissions } from "@/domain/permissions";
import { EVERYWHERE } from "@/domain/place";
import { holdsAnywhere, roleNames } from "@/server/guard/actor";
import type { SessionContext } from "@/server/guard/context";
import { permissionsAt } from "@/server/guard/reach/ways";

export const profile = z.object({
  id: z.string(),
  username: z.string(),
  name: z.string(),
  organization: z.string().nullable(),
  roles: z.array(z.string()),
  /** Held somewhere; enough to know which pages to offer. */
  permissions: z.array(z.enum(permissions)),
  globalPermissions: z.array(z.enum(permissions)),
  mustChangePassword: z.boolean(),
  mustAddFactor: z.boolean(),
  transmittalMail: z.boolean(),
});

export type Profile = z.output<typeof profile>;

export function profileOf({ actor, session }: SessionContext): Profile {
  return {
    id: actor.id,
    username: session.user.username,
    name: session.user.name,
    organization: session.organization,
    roles: roleNames(actor),
    permissions: permissions.filter((permission) => holdsAnywhere(actor, permission)),
    globalPermissions: permissionsAt(actor, EVERYWHERE),
    mustChangePassword: session.mustChangePassword,
    mustAddFactor: session.mustAddFactor,
    transmittalMail: session.user.transmittalMail,
  };
}
