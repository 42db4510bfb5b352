import { useTranslations } from "next-intl";
import { roleName } from "@/domain/role-names";

export function useRoleName(): (role: string) => string {
  const t = useTranslations();
  return (role) => roleName(role, t);
}
