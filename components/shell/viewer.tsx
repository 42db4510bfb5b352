"use client";

import { useQuery } from "@tanstack/react-query";
import { createContext, type ReactNode, use } from "react";
import { trpc } from "@/components/api/trpc";
import { WordsOwner } from "@/components/ui/search-words";
import type { PasswordRule } from "@/domain/password-rules";
import type { Permission } from "@/domain/permissions";
import type { Profile } from "@/server/features/auth/profile";

interface Site {
  passwordRule: PasswordRule;
  maxFileBytes: number;
  sendsMail: boolean;
}

export interface Viewer extends Profile, Site {
  /** Whether any of these is held anywhere. It decides what to offer; the server decides what is allowed. */
  can(...permissions: Permission[]): boolean;
}

const Current = createContext<Viewer | null>(null);

export function ViewerProvider(props: { profile: Profile; site: Site; children: ReactNode }): ReactNode {
  const profile = useQuery(trpc.auth.me.queryOptions()).data ?? props.profile;
  const can: Viewer["can"] = (...wanted) => wanted.some((permission) => profile.permissions.includes(permission));
  return (
    <Current value={{ ...profile, ...props.site, can }}>
      <WordsOwner value={profile.id}>{props.children}</WordsOwner>
    </Current>
  );
}

export function useViewer(): Viewer {
  return use(Current) as Viewer;
}
