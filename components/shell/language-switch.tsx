"use client";

import { Languages } from "lucide-react";
import { useRouter } from "next/navigation";
import { useLocale } from "next-intl";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { LOCALE_COOKIE } from "@/domain/locales";

/** Names the other language in that language, for someone who cannot read this one. */
export function LanguageSwitch(): ReactNode {
  const router = useRouter();
  const other = useLocale() === "en" ? "th" : "en";
  function choose(): void {
    // biome-ignore lint/suspicious/noDocumentCookie: older browsers on site lack the Cookie Store API
    document.cookie = `${LOCALE_COOKIE}=${other}; Path=/; Max-Age=31536000; Secure; SameSite=Lax`;
    router.refresh();
  }
  return (
    <Button look="quiet" small lang={other} onClick={choose}>
      <Languages />
      {other === "th" ? "ไทย" : "English"}
    </Button>
  );
}
