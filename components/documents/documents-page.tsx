"use client";

import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { FileSpreadsheet, Trash2 } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useState } from "react";
import { paged, trpc } from "@/components/api/trpc";
import { useProjects } from "@/components/places/choices";
import { useViewer } from "@/components/shell/viewer";
import { FoundTransmittals } from "@/components/transmittals/transmittal-list";
import { Button, buttonClass } from "@/components/ui/button";
import { Page } from "@/components/ui/page";
import { More, PagedTable } from "@/components/ui/table";
import { useIsPhone } from "@/components/ui/use-is-phone";
import { FirstSteps } from "./first-steps";
import { Cards } from "./register/cards";
import { useRegisterColumns } from "./register/columns";
import { type Register, useRegister } from "./register/filters";
import { passageOf } from "./register/found-passage";
import { RegisterFilters } from "./register/register-filters";
import { SavedViews } from "./register/saved-views";
import { useSelection } from "./register/selection";
import { Today } from "./register/today";
import { Toolbar } from "./register/toolbar";
import { FilePicker } from "./upload/file-picker";
import { NewDocuments } from "./upload/new-documents";

function Actions({ register: { filters, set } }: { register: Register }): ReactNode {
  const t = useTranslations();
  const viewer = useViewer();
  if (filters.trash) return <Button onClick={() => set({ trash: "" })}>{t("common.toDocuments")}</Button>;
  return (
    <>
      {viewer.can("document.delete") && (
        <Button look="quiet" onClick={() => set({ trash: "1" })}>
          <Trash2 />
          {t("documents.trash")}
        </Button>
      )}
      {viewer.can("document.import") && (
        <Link className={buttonClass()} prefetch={false} href="/documents/import">
          <FileSpreadsheet />
          {t("documents.import")}
        </Link>
      )}
      {viewer.can("document.create") && (
        <FilePicker main label={t("documents.upload")} folderLabel={t("documents.uploadFolder")}>
          {(files, close) => (
            <NewDocuments
              files={files}
              place={{ project: filters.project, contract: filters.contract }}
              onClose={close}
            />
          )}
        </FilePicker>
      )}
    </>
  );
}

export function DocumentsPage(): ReactNode {
  const t = useTranslations();
  const viewer = useViewer();
  const register = useRegister();
  const { input } = register;
  const isPhone = useIsPhone();
  // As the page opened. Going at the first letter of a search, the panels would move the box from under the hand.
  const [showsToday] = useState(!register.narrowed);
  const trashed = Boolean(register.filters.trash);
  const projects = useProjects();
  const list = useInfiniteQuery(
    trpc.documents.list.infiniteQueryOptions({ ...input, trashed }, { ...paged, placeholderData: keepPreviousData }),
  );
  const listed = list.data?.pages.flatMap((page) => page.items) ?? [];
  const selection = useSelection(listed, input);
  const columns = useRegisterColumns(register);

  if (projects?.length === 0 && viewer.can("organization.manage")) {
    return (
      <Page title={t("titles.documents")}>
        <FirstSteps />
      </Page>
    );
  }

  function emptyText(): string {
    if (register.narrowed) return t("common.noMatches");
    if (trashed) return t("documents.emptyTrash");
    if (!viewer.can("document.read")) return t("documents.noAccess");
    return t(viewer.can("document.create") ? "documents.emptyDrop" : "documents.empty");
  }

  const title = t(trashed ? "documents.trash" : "titles.documents");
  const works = !trashed && viewer.can("document.read");
  return (
    <Page title={title} actions={<Actions register={register} />}>
      <FirstSteps />
      {works && showsToday && <Today register={register} />}
      <RegisterFilters register={register} />
      {works && <SavedViews register={register} />}
      {works && <Toolbar register={register} selection={selection} />}
      {isPhone && listed.length > 0 && !list.error ? (
        <>
          <Cards label={title} documents={listed} tick={works ? selection.tick : undefined} />
          <More list={list} />
        </>
      ) : (
        <PagedTable
          list={list}
          label={title}
          keyOf={(document) => document.id}
          empty={emptyText()}
          below={passageOf}
          columns={works ? [selection.column, ...columns] : columns}
        />
      )}
      {input.query && works && <FoundTransmittals query={input.query} />}
    </Page>
  );
}
