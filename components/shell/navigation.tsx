"use client";

import { useQuery } from "@tanstack/react-query";
import clsx from "clsx";
import {
  Building2,
  FileSignature,
  Files,
  FolderKanban,
  Inbox,
  KeyRound,
  type LucideIcon,
  ScrollText,
  ShieldCheck,
  Stethoscope,
  TextSearch,
  Users,
} from "lucide-react";
import Link from "next/link";
import { usePathname } from "next/navigation";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { trpc } from "@/components/api/trpc";
import { Count } from "@/components/ui/notice";
import type { Permission } from "@/domain/permissions";
import type en from "@/messages/en.json";
import { useInboxCounts } from "./use-inbox-counts";
import { useViewer } from "./viewer";

const administration: { name: keyof typeof en.titles; icon: LucideIcon; needs: Permission[] }[] = [
  { name: "organizations", icon: Building2, needs: ["organization.manage", "user.manage"] },
  { name: "projects", icon: FolderKanban, needs: ["project.create", "project.edit", "access.grant"] },
  { name: "contracts", icon: FileSignature, needs: ["contract.create", "contract.edit", "access.grant"] },
  { name: "users", icon: Users, needs: ["user.manage"] },
  { name: "access", icon: KeyRound, needs: ["access.grant"] },
  { name: "roles", icon: ShieldCheck, needs: ["role.manage", "access.grant"] },
  { name: "audit", icon: ScrollText, needs: ["audit.read"] },
  { name: "search", icon: TextSearch, needs: ["organization.manage"] },
  { name: "doctor", icon: Stethoscope, needs: ["organization.manage"] },
];

export function NavLink({
  href,
  icon: Icon,
  badge,
  children,
}: {
  href: string;
  icon: LucideIcon;
  badge?: ReactNode;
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
      <span className="ml-auto flex gap-1">{badge}</span>
    </Link>
  );
}

const inboxTones = { unopened: "success", awaiting: "warning", overdue: "danger" } as const;

function InboxBadges(): ReactNode {
  const t = useTranslations("transmittals.only");
  const counts = useInboxCounts();
  return (["unopened", "awaiting", "overdue"] as const).map((kind) => (
    <Count key={kind} count={counts?.[kind]} tone={inboxTones[kind]} label={t(kind)} />
  ));
}

function AlertBadges(): ReactNode {
  const t = useTranslations("alerts");
  const open = useQuery(trpc.alerts.count.queryOptions(undefined, { refetchInterval: 60_000 })).data;
  return (
    <>
      <Count count={open?.urgent} tone="danger" label={t("title")} />
      <Count count={open?.routine} tone="neutral" label={t("routine")} />
    </>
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
      {viewer.can("document.read") && (
        <NavLink href="/transmittals" icon={Inbox} badge={<InboxBadges />}>
          {t("titles.transmittals")}
        </NavLink>
      )}
      {offered.length > 0 && (
        <p className="mt-4 mb-1 px-2 font-medium text-muted text-xs">{t("shell.administration")}</p>
      )}
      {offered.map(({ name, icon }) => (
        <NavLink key={name} href={`/admin/${name}`} icon={icon} badge={name === "audit" && <AlertBadges />}>
          {t(`titles.${name}`)}
        </NavLink>
      ))}
    </nav>
  );
}
