"use client";

import clsx from "clsx";
import {
  Building2,
  FileSignature,
  Files,
  FolderKanban,
  KeyRound,
  type LucideIcon,
  ScrollText,
  ShieldCheck,
  Stethoscope,
  Users,
} from "lucide-react";
import Link from "next/link";
import { usePathname } from "next/navigation";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Permission } from "@/domain/permissions";
import type en from "@/messages/en.json";
import { useViewer } from "./viewer";

const administration: { name: keyof typeof en.titles; icon: LucideIcon; needs: Permission[] }[] = [
  { name: "organizations", icon: Building2, needs: ["organization.manage", "user.manage"] },
  { name: "projects", icon: FolderKanban, needs: ["project.create", "project.edit", "access.grant"] },
  { name: "contracts", icon: FileSignature, needs: ["contract.create", "contract.edit", "access.grant"] },
  { name: "users", icon: Users, needs: ["user.manage"] },
  { name: "access", icon: KeyRound, needs: ["access.grant"] },
  { name: "roles", icon: ShieldCheck, needs: ["role.manage", "access.grant"] },
  { name: "audit", icon: ScrollText, needs: ["audit.read"] },
  { name: "doctor", icon: Stethoscope, needs: ["organization.manage"] },
];

export function NavLink({
  href,
  icon: Icon,
  children,
}: {
  href: string;
  icon: LucideIcon;
  children: ReactNode;
}): ReactNode {
  const current = usePathname().startsWith(href);
  return (
    <Link
      href={href}
      prefetch={false}
      aria-current={current ? "page" : undefined}
      className={clsx(
        "flex items-center gap-2 rounded-md px-2 py-1.5",
        current ? "bg-hover font-medium" : "text-muted hover:bg-hover hover:text-ink",
      )}
    >
      <Icon className="size-4 shrink-0" />
      <span className="truncate">{children}</span>
    </Link>
  );
}

export function Navigation(): ReactNode {
  const t = useTranslations();
  const viewer = useViewer();
  const offered = administration.filter(({ needs }) => viewer.can(...needs));
  return (
    <nav aria-label={t("shell.menu")} className="grid gap-0.5">
      <NavLink href="/documents" icon={Files}>
        {t("titles.documents")}
      </NavLink>
      {offered.length > 0 && (
        <p className="mt-4 mb-1 px-2 font-medium text-muted text-xs">{t("shell.administration")}</p>
      )}
      {offered.map(({ name, icon }) => (
        <NavLink key={name} href={`/admin/${name}`} icon={icon}>
          {t(`titles.${name}`)}
        </NavLink>
      ))}
    </nav>
  );
}
