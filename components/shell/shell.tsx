"use client";

import clsx from "clsx";
import { CircleUser, LogOut, Menu } from "lucide-react";
import { usePathname } from "next/navigation";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { signOutOrCover } from "@/components/api/session";
import { ConfirmIdentity } from "@/components/factors/confirm-identity";
import { Button } from "@/components/ui/button";
import { IdleWarning } from "./idle-warning";
import { LanguageSwitch } from "./language-switch";
import { Logo } from "./logo";
import { Navigation, NavLink } from "./navigation";
import { SecurityNotice } from "./security-notice";
import { useViewer } from "./viewer";

export function Shell({ children }: { children: ReactNode }): ReactNode {
  const t = useTranslations();
  const pathname = usePathname();
  // Remembering the page, not a flag, closes the phone's menu when a link is followed.
  const [menuOpenOn, setMenuOpenOn] = useState<string>();
  const menuOpen = menuOpenOn === pathname;
  return (
    <div className="min-h-dvh md:flex">
      <a href="#content" className="link fixed top-2 left-2 z-30 not-focus:sr-only rounded-md bg-page p-2">
        {t("shell.skip")}
      </a>
      <header className="flex shrink-0 flex-col gap-4 bg-panel p-3 print:hidden max-md:border-b md:sticky md:top-0 md:h-dvh md:w-56 md:border-r">
        <div className="flex items-center justify-between px-1 md:pt-3">
          <Logo />
          <Button
            look="quiet"
            className="md:hidden"
            aria-label={t("shell.menu")}
            aria-expanded={menuOpen}
            onClick={() => setMenuOpenOn(menuOpen ? undefined : pathname)}
          >
            <Menu />
          </Button>
        </div>
        <div className={clsx("flex flex-1 flex-col justify-between gap-4", !menuOpen && "max-md:hidden")}>
          <Navigation />
          <div className="grid grid-cols-1 gap-1 border-t pt-3">
            <NavLink href="/account" icon={CircleUser}>
              {useViewer().name}
            </NavLink>
            <div className="flex justify-between">
              <LanguageSwitch />
              <Button look="quiet" small onClick={signOutOrCover}>
                <LogOut />
                {t("common.signOut")}
              </Button>
            </div>
          </div>
        </div>
      </header>
      <main id="content" className="min-w-0 flex-1">
        <div className="print:hidden">
          <SecurityNotice />
        </div>
        {children}
      </main>
      <IdleWarning />
      <ConfirmIdentity />
    </div>
  );
}
