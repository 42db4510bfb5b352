import { eq } from "drizzle-orm";
import { roles } from "@/db/schema";
import { type Permission, permissions, SUPERADMIN } from "@/domain/permissions";
import type { BuiltInRole } from "@/domain/role-names";
import type { Context } from "@/server/guard/context";
import { changeAccess } from "@/server/guard/reach/change-access";

const viewer: Permission[] = ["document.read", "document.download"];
const editor: Permission[] = [...viewer, "document.create", "document.edit"];
const documentControl: Permission[] = [...editor, "document.delete", "document.import", "document.send"];
const contractAdmin: Permission[] = [...documentControl, "access.grant", "audit.read"];
const projectManager: Permission[] = [...contractAdmin, "project.edit", "contract.create", "contract.edit"];

const builtInRoles: Record<BuiltInRole, readonly Permission[]> = {
  Viewer: viewer,
  Editor: editor,
  "Document Control": documentControl,
  "Contract Admin": contractAdmin,
  "Project Manager": projectManager,
  "Org Admin": [...projectManager, "project.create", "user.manage", "role.manage"],
  Auditor: ["audit.read"],
  [SUPERADMIN]: permissions,
};

/** At every start, so that a permission which a release adds reaches the built-in roles. A false one is left as it is. */
export async function installBuiltInRoles(ctx: Context): Promise<void> {
  const stored = await ctx.db.select().from(roles).where(eq(roles.builtIn, true));
  const isCurrent = ([name, held]: [string, readonly Permission[]]): boolean =>
    stored.some((role) => role.name === name && role.permissions.join() === held.join());
  if (Object.entries(builtInRoles).every(isCurrent)) return;
  await changeAccess(ctx, async ({ db }) => {
    const isNewSite = (await db.$count(roles)) === 0;
    for (const [index, [name, held]] of Object.entries(builtInRoles).entries()) {
      const [set, named] = [{ permissions: [...held], builtIn: true }, eq(roles.name, name)];
      if (await db.$count(roles, named)) await db.update(roles).set(set).where(named);
      else await db.insert(roles).values({ name, ...set, ...(isNewSite && { id: index + 1 }) });
    }
  });
}
