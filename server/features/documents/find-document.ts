import { and, eq, getTableColumns, isNotNull, type SQL, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/mysql-core";
import type { Database } from "@/db/pool";
import {
  contracts,
  documentRecipients,
  documents,
  documentTags,
  organizations,
  projects,
  revisions,
} from "@/db/schema";
import type { Permission } from "@/domain/permissions";
import { refuseArchivedEmployer } from "@/server/features/places/find";
import type { ActorContext, Context } from "@/server/guard/context";
import { mayUse } from "@/server/guard/reach/ownership";
import { type DocumentFacts, holdsOn } from "@/server/guard/reach/ways";
import { preparedSelect } from "@/server/guard/rows/prepared";
import type { ErrorDetails } from "@/server/platform/errors/app-error";
import { AppError } from "@/server/platform/errors/app-error";
import type { DocumentSummary } from "./schemas";
import { isUnreadBy } from "./unread";

export interface Document extends DocumentSummary, DocumentFacts {
  trashedAt: Date | null;
  createdBy: string | null;
  importId: string | null;
  /** The code of its project, contract or originator, if that is archived. */
  archivedIn: string | null;
  onHold: boolean;
}

// A tag cannot hold a comma.
const tagList = sql<string | null>`(select group_concat(tag order by tag) from ${documentTags}
  where document_id = ${documents.id})`;

// These are joined, and not looked up by subqueries, so that their rows are checked.
const [filer, current] = [alias(organizations, "filer"), alias(revisions, "current")];
const currentId = sql`(select id from ${revisions}
  where document_id = ${documents.id} and standing and not draft order by position desc, id desc limit 1)`;

const amongIds = sql`in (${sql.placeholder("ids")})`;

const selectRecipients = preparedSelect((db) =>
  db
    .select({ documentId: documentRecipients.documentId, id: organizations.id, code: organizations.code })
    .from(documentRecipients)
    .innerJoin(organizations, eq(organizations.id, documentRecipients.organizationId))
    .where(sql`${documentRecipients.documentId} ${amongIds}`)
    .orderBy(organizations.code),
);

export type LoadedDocument = Document & { unread: boolean };
type Selected = Omit<LoadedDocument, "recipients" | "recipientIds" | "tags"> & { tagList: string | null };

const { numberKey: _1, titleKey: _2, searchText: _3, searchSlot: _4, ...ownColumns } = getTableColumns(documents);

function selectDocuments(db: Database, where: SQL | undefined, unread = sql`false`): PromiseLike<Selected[]> {
  return db
    .select({
      ...ownColumns,
      organizationId: projects.ownerId,
      project: projects.code,
      contract: contracts.code,
      originator: organizations.code,
      filedBy: filer.code,
      revision: current.label,
      onHold: projects.hold,
      archivedIn: sql<string | null>`case when ${projects.archivedAt} is not null then ${projects.code}
        when ${contracts.archivedAt} is not null then ${contracts.code}
        when ${organizations.archivedAt} is not null then ${organizations.code} end`,
      tagList,
      unread: sql`${unread}`.mapWith(Boolean),
    })
    .from(documents)
    .innerJoin(projects, eq(projects.id, documents.projectId))
    .innerJoin(organizations, eq(organizations.id, documents.originatorId))
    .leftJoin(contracts, eq(contracts.id, documents.contractId))
    .leftJoin(filer, eq(filer.id, documents.filedById))
    .leftJoin(current, eq(current.id, currentId))
    .where(and(where, isNotNull(documents.kept)));
}

async function withRecipients(ctx: Context, rows: Selected[]): Promise<LoadedDocument[]> {
  const loaded = new Map<string, LoadedDocument>();
  // In place, since copying thirty fields for each row is a good part of a list's cost.
  for (const row of rows)
    loaded.set(row.id, Object.assign(row, { recipients: [], recipientIds: [], tags: row.tagList?.split(",") ?? [] }));
  if (loaded.size === 0) return [];
  for (const { documentId, id, code } of await selectRecipients(ctx.db, { ids: [...loaded.keys()] })) {
    const document = loaded.get(documentId) as LoadedDocument;
    document.recipients.push(code);
    document.recipientIds = [...document.recipientIds, id];
  }
  return [...loaded.values()];
}

/** Loads documents with all that decides who reaches them. It checks no right itself. */
export async function loadDocuments(ctx: Context, where: SQL | undefined): Promise<LoadedDocument[]> {
  return withRecipients(ctx, await selectDocuments(ctx.db, where));
}

const byIds = sql`${documents.id} ${amongIds}`;
const selectByIds = preparedSelect((db) => selectDocuments(db, byIds));
const selectForReader = preparedSelect((db) => selectDocuments(db, byIds, isUnreadBy(sql.placeholder("reader"))));

/** As `loadDocuments`. Naming a `reader` fills in `unread`, which saves a list a query. */
export async function loadByIds(ctx: Context, ids: string[], reader?: string | null): Promise<LoadedDocument[]> {
  const select = reader === undefined ? selectByIds : selectForReader;
  return ids.length > 0 ? withRecipients(ctx, await select(ctx.db, { ids, reader })) : [];
}

/** `asked` is for the record of a refusal, where the caller asked for one of the document's files. */
export function requireOn(
  ctx: ActorContext,
  permission: Permission,
  document: Document | undefined,
  asked?: ErrorDetails["denied"],
): Document {
  const denied = {
    entity: document && ({ type: "document", id: document.id } as const),
    documentId: document?.id,
    permission,
    ...asked,
  };
  if (!document || !holdsOn(ctx.actor, "document.read", document)) throw new AppError("NOT_FOUND", { denied });
  if (!holdsOn(ctx.actor, permission, document)) throw new AppError("FORBIDDEN", { denied });
  if (!mayUse(ctx.actor, permission, document))
    throw new AppError("NOT_ORIGINATOR", { denied, values: { originator: document.originator } });
  return document;
}

export async function findDocument(ctx: ActorContext, id: string, permission: Permission): Promise<Document> {
  const [document] = await loadByIds(ctx, [id]);
  return requireOn(ctx, permission, document, { entity: { type: "document", id } });
}

const lockRows = preparedSelect((db) => db.select({ id: documents.id }).from(documents).where(byIds).for("update"));

/** For a change, in a transaction: nobody else changes these documents until it ends. */
export async function lockDocuments(ctx: ActorContext, ids: string[], permission: Permission): Promise<Document[]> {
  await lockRows(ctx.db, { ids });
  const loaded = await loadByIds(ctx, ids);
  const held = ids.map((id) =>
    requireOn(
      ctx,
      permission,
      loaded.find((document) => document.id === id),
      { entity: { type: "document", id } },
    ),
  );
  if (held.some(({ originatorId }) => ctx.actor.organizationId !== originatorId)) await refuseArchivedEmployer(ctx);
  return held;
}

export async function lockDocument(ctx: ActorContext, id: string, permission: Permission): Promise<Document> {
  return (await lockDocuments(ctx, [id], permission))[0] as Document;
}

export function refuseArchivedDocument({ archivedIn }: Document): void {
  if (archivedIn) throw new AppError("ARCHIVED", { values: { name: archivedIn } });
}

export function refuseFrozenDocument(document: Document): void {
  if (document.trashedAt) throw new AppError("IN_TRASH");
  refuseArchivedDocument(document);
}
