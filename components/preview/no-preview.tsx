import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { useFailureText } from "@/components/ui/failure-notice";
import { Empty } from "@/components/ui/table";
import type { Obstacle } from "./viewer";

export function NoPreview({ obstacle, onRetry }: { obstacle: Obstacle; onRetry(): void }): ReactNode {
  const t = useTranslations("preview");
  const describe = useFailureText();
  return (
    <Empty>
      <p role="status" className="max-w-prose">
        {typeof obstacle === "object" ? describe(obstacle) : t(`none.${obstacle}`)}
      </p>
      {typeof obstacle === "object" && <Button onClick={onRetry}>{t("retry")}</Button>}
    </Empty>
  );
}
