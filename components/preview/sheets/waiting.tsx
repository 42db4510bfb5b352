import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Empty, Loading } from "@/components/ui/table";
import type { Obstacle } from "../viewer";

/** In the place of a page that is on its way, or that cannot be read. That need not keep anyone from the others. */
export function Waiting({ obstacle }: { obstacle: Obstacle | undefined }): ReactNode {
  const t = useTranslations("preview");
  if (!obstacle) return <Loading />;
  return (
    <Empty>
      <p role="status">{t(obstacle === "tooLarge" || obstacle === "type" ? `none.${obstacle}` : "damagedPage")}</p>
    </Empty>
  );
}
