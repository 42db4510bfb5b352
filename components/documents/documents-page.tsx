"use client";

import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { FileSpreadsheet, Trash2 } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { paged, trpc } from "@/components/api/trpc";
import { useProjects } from "@/components/places/choices";
import { useViewer } from "@/components/shell/viewer";
import { Send, startFrom } from "@/components/transmittals/compose";
import { FoundTransmittals } from "@/components/transmittals/transmittal-list";
import { Button, buttonClass } from "@/components/ui/button";
import { ExportLinks } from "@/components/ui/export-links";
import { Page } from "@/components/ui/page";
import { PagedTable } from "@/components/ui/table";
import { FirstSteps } from "./first-steps";
import { useRegisterColumns } from "./register/columns";
import { type Register, useRegister } from "./register/filters";
import { RegisterFilters } from "./register/register-filters";
import { useSelection, ZipLink } from "./register/selection";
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
        <FilePicker main label={t("documents.upload")}>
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
  const { query } = register;
  const trashed = Boolean(register.filters.trash);
  const projects = useProjects();
  const list = useInfiniteQuery(
    trpc.documents.list.infiniteQueryOptions({ ...query, trashed }, { ...paged, placeholderData: keepPreviousData }),
  );
  const listed = list.data?.pages.flatMap((page) => page.items) ?? [];
  const selection = useSelection(listed);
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

  const mayZip = !trashed && viewer.can("document.download");
  const [first, ...others] = listed.filter(({ id }) => selection.ids.includes(id));
  const title = t(trashed ? "documents.trash" : "titles.documents");
  return (
    <Page title={title} actions={<Actions register={register} />}>
      <RegisterFilters register={register} />
      {!trashed && listed.length > 0 && (
        <div className="flex flex-wrap items-center gap-x-3 gap-y-2">
          {first && viewer.can("document.send") && (
            <Send
              label={t("transmittals.sendSelected", { count: selection.ids.length })}
              start={startFrom([first, ...others], viewer.organization)}
            />
          )}
          {mayZip && <ZipLink ids={selection.ids} query={query} />}
          <div className="flex gap-2 sm:ml-auto">
            <ExportLinks name="register" query={query} />
          </div>
        </div>
      )}
      <PagedTable
        list={list}
        label={title}
        keyOf={(document) => document.id}
        empty={emptyText()}
        columns={mayZip ? [selection.column, ...columns] : columns}
      />
      {query.query && !trashed && <FoundTransmittals query={query.query} />}
    </Page>
  );
}
