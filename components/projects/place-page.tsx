"use client";

import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { AccessReview } from "@/components/access/access-review";
import { useScopeLabel } from "@/components/access/scopes";
import type { Failure } from "@/components/api/failure";
import type { Organization } from "@/components/places/choices";
import { Action } from "@/components/ui/action";
import { TextField } from "@/components/ui/field";
import type { Values } from "@/components/ui/form";
import { Facts, Page } from "@/components/ui/page";
import { PendingPage } from "@/components/ui/pending-page";
import { Empty } from "@/components/ui/table";
import type { Permission } from "@/domain/permissions";
import type { Scope } from "@/domain/scope";
import { PlaceName } from "./place-name";

interface PlacePageProps<T> {
  scope: Scope;
  found: { data: { items: T[] } | undefined; error: Failure | null };
  editing: Permission;
  facts(place: T): [label: string, value: ReactNode][];
  /** What the edit dialog has beside the name. */
  fields?(place: T): ReactNode;
  /** Further sections of the page. */
  sections?(place: T): ReactNode;
  update(changes: { name?: string; archived?: boolean }, values?: Values): Promise<unknown>;
}

/** What the pages of an organization, a project and a contract share: edit, archive, and who has access. */
export function PlacePage<T extends Organization>(props: PlacePageProps<T>): ReactNode {
  const t = useTranslations();
  const label = useScopeLabel()(props.scope);
  const { data, error } = props.found;
  if (error || !data) return <PendingPage title={label} failure={error} />;
  const [place] = data.items;
  if (!place) {
    return (
      <Page title={label}>
        <Empty>{t("errors.NOT_FOUND")}</Empty>
      </Page>
    );
  }
  const actions = place.permissions.includes(props.editing) && (
    <>
      <Action
        label={t("common.edit")}
        confirm={t("common.save")}
        run={(values) => props.update({ name: values.text("name") }, values)}
      >
        <TextField name="name" label={t("common.name")} defaultValue={place.name} required />
        {props.fields?.(place)}
      </Action>
      <Action
        label={t(place.archived ? "projects.reopen" : "projects.archive")}
        description={t(place.archived ? "projects.reopenHint" : "projects.archiveHint")}
        run={() => props.update({ archived: !place.archived })}
      />
    </>
  );
  return (
    <Page tab={`${place.code} ${place.name}`} title={<PlaceName place={place} />} description={label} actions={actions}>
      <Facts facts={[[t("common.code"), place.code], ...props.facts(place)]} />
      {props.sections?.(place)}
      {place.permissions.includes("access.grant") && <AccessReview scope={props.scope} />}
    </Page>
  );
}
