"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { ReadAgain } from "@/components/search-index/read-again";
import { useViewer } from "@/components/shell/viewer";
import type { FileDetail } from "./document-detail";

function useSentence({ name, textState, ocr }: FileDetail): string | undefined {
  const t = useTranslations("documents");
  if (ocr && ocr.state !== "done") return t(`ocr.${ocr.state}`, { ...ocr, left: ocr.pages - ocr.done });
  if (ocr?.failed) return t("ocr.failed", ocr);
  if (textState === "indexed") return ocr && t("ocr.done", ocr);
  return textState === "unsupported" && /\.dwg$/i.test(name) ? t("dwgUnread") : t(`textStates.${textState}`);
}

/** What a search sees of a file's contents, where that is not simply all of it. An administrator can have it read again. */
export function TextState({ file }: { file: FileDetail }): ReactNode {
  const t = useTranslations("searchIndex");
  const sentence = useSentence(file);
  const isAdministrator = useViewer().globalPermissions.includes("organization.manage");
  return (
    <>
      {sentence && <p className="text-muted text-xs">{sentence}</p>}
      {isAdministrator && file.textState !== "waiting" && (
        <div className="-ml-2">
          <ReadAgain id={file.id} name={file.name} label={t("readForSearch")} />
        </div>
      )}
    </>
  );
}
