import { useTranslations } from "next-intl";
import type { Permission } from "@/domain/permissions";
import type en from "@/messages/en.json";

export function usePermissionName(): (permission: Permission) => string {
  const t = useTranslations("permissions");
  // A dot in a message's key would mean nesting.
  return (permission) => t(permission.replace(".", "_") as keyof typeof en.permissions);
}
