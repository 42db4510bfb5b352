"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { api, type Outputs } from "@/components/api/trpc";
import { Action } from "@/components/ui/action";
import { Badge } from "@/components/ui/notice";

export type User = Outputs["users"]["list"]["items"][number];

export function UserStatus({ user }: { user: User }): ReactNode {
  const t = useTranslations("users");
  if (user.erasedAt) return <Badge>{t("erased")}</Badge>;
  if (!user.active) return <Badge tone="danger">{t("disabled")}</Badge>;
  const { invited, mustChangePassword, hasAccess } = user;
  return (
    <span className="inline-flex flex-wrap gap-1">
      {invited && <Badge>{t("invited")}</Badge>}
      {!invited && mustChangePassword && <Badge tone="warning">{t("mustChange")}</Badge>}
      {!invited && !mustChangePassword && hasAccess && <Badge tone="success">{t("active")}</Badge>}
      {!hasAccess && <Badge tone="warning">{t("noAccess")}</Badge>}
    </span>
  );
}

export function ContactField({ user, field }: { user: User; field: "email" | "phone" }): ReactNode {
  const t = useTranslations("users");
  return user.damaged.includes(field) ? <Badge tone="danger">{t("damaged")}</Badge> : (user[field] ?? "–");
}

export function ToggleActive({ user: { username, active }, small }: { user: User; small?: boolean }): ReactNode {
  const t = useTranslations("users");
  return (
    <Action
      small={small}
      label={t(active ? "disable" : "enable")}
      description={t(active ? "disableHint" : "enableHint", { username })}
      run={() => api.users.setActive.mutate({ username, active: !active })}
    />
  );
}
