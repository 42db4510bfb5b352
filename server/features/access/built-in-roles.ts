import type { Database } from "@/db/pool";
import { roles } from "@/db/schema";
import { type Permission, permissions, SUPERADMIN } from "@/domain/permissions";
import type { BuiltInRole } from "@/domain/role-names";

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

/** At every start, so that a permission which a release adds reaches the built-in roles. */
export async function installBuiltInRoles(db: Database): Promise<void> {
  for (const [name, held] of Object.entries(builtInRoles)) {
    const set = { permissions: [...held], builtIn: true };
    await db
      .insert(roles)
      .values({ name, ...set })
      .onDuplicateKeyUpdate({ set });
  }
}
