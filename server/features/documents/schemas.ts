import { z } from "zod";
import { scanStates, textStates } from "@/domain/files/states";
import { MOST_SELECTED } from "@/domain/most-selected";
import { permissions } from "@/domain/permissions";
import { fileSummary } from "@/server/features/file-store/file-name";
import { ocrProgress } from "@/server/features/search/ocr/reading-states";
import { snippet } from "@/server/features/search/query/snippet";
import { pageInput } from "@/server/platform/limits/paging";
import { code, dayInEitherEra, id, isoTime, label, text } from "@/server/platform/text/fields";
import { sorts } from "./list/order";

/** A cell of a table holds several, between commas or semicolons. */
export const tag = text(60).refine((value) => !/[,;\n]/.test(value), "validation.tag");

export const revisionLabel = label(20);

export const newDocument = z.strictObject({
  project: code,
  contract: code.nullish(),
  number: label(120),
  title: text(500),
  type: text(60).nullish(),
  date: dayInEitherEra.nullish(),
  originator: code.optional(),
  recipients: z.array(code).max(50).default([]),
  internal: z.boolean().default(false),
  tags: z.array(tag).max(30).default([]),
});

/** Without a number it takes the next of its type. */
export const documentToNumber = newDocument.partial({ number: true });

export const plannedDocument = newDocument.pick({
  project: true,
  contract: true,
  originator: true,
  recipients: true,
  internal: true,
  type: true,
});

/** Fields that are left out stay as they are. `version` is the one that the editor saw. */
export const documentChanges = newDocument
  .extend({
    recipients: newDocument.shape.recipients.unwrap(),
    internal: z.boolean(),
    tags: newDocument.shape.tags.unwrap(),
  })
  .partial()
  .extend({ id, version: z.int() });

export const documentQuery = z.strictObject({
  ...pageInput,
  project: code.optional(),
  contract: code.optional(),
  query: z.string().trim().normalize("NFC").max(200).optional(),
  type: text(60).optional(),
  originator: code.optional(),
  recipient: code.optional(),
  /** Only those that the caller has not opened since they last changed; or, if false, only the others. */
  unread: z.boolean().optional(),
  tag: tag.optional(),
  /** The document's own date, inclusive. */
  from: dayInEitherEra.optional(),
  to: dayInEitherEra.optional(),
  /** Lists the trash instead, to those who may restore from it. */
  trashed: z.boolean().default(false),
  sort: z.enum(sorts).default("created"),
  order: z.enum(["asc", "desc"]).optional(),
});

export const documentSummary = z.object({
  id: z.string(),
  project: z.string(),
  contract: z.string().nullable(),
  number: z.string(),
  title: z.string(),
  type: z.string().nullable(),
  date: z.string().nullable(),
  originator: z.string(),
  /** The organization that filed it in the originator's name, if another did. */
  filedBy: z.string().nullable(),
  recipients: z.array(z.string()),
  internal: z.boolean(),
  tags: z.array(z.string()),
  trashedAt: isoTime.nullable(),
  /** The current revision's label: never a draft's, nor a withdrawn one. */
  revision: z.string().nullable(),
  version: z.number(),
  createdAt: isoTime,
  /** The last change that every reader can see. */
  updatedAt: isoTime,
});

/** Why a search found a document. */
export const match = snippet.extend({
  in: z.enum(["description", "name", "contents"]),
  fileId: z.string().optional(),
  fileName: z.string().optional(),
  /** The attachment, or the file in a ZIP, that the snippet and its page are from. */
  within: z.string().optional(),
  page: z.number().optional(),
});

export const listedDocument = documentSummary.extend({ unread: z.boolean(), match: match.optional() });

/** For a download, whose address holds only text: the filters, or the ticked `documents` between commas. */
export const filtersInAddress = documentQuery
  .omit({ cursor: true, limit: true, direction: true, trashed: true })
  .extend({
    unread: z.stringbool().optional(),
    documents: z
      .string()
      .transform((ids) => [...new Set(ids.split(","))])
      .pipe(z.array(id).max(MOST_SELECTED))
      .optional(),
  });

export const fileState = z.object({
  id: z.string(),
  scanState: z.enum(scanStates),
  textState: z.enum(textStates),
  /** Only for a file with pages that need OCR. */
  ocr: ocrProgress.optional(),
});

const withdrawal = { withdrawn: z.boolean(), withdrawnAt: isoTime.nullable(), withdrawnBecause: z.string().nullable() };

const fileDetail = fileSummary.extend({
  /** The stored name does not decrypt, and `name` is a stand-in. */
  nameDamaged: z.boolean(),
  mediaType: z.string(),
  ...fileState.shape,
  createdAt: isoTime,
  ...withdrawal,
  sent: z.boolean(),
});

export const documentDetail = documentSummary.extend({
  revisions: z.array(
    z.object({
      label: z.string(),
      /** The date on the revision itself, where an import or an upload gave one. */
      date: z.string().nullable(),
      superseded: z.boolean(),
      draft: z.boolean(),
      ...withdrawal,
      createdAt: isoTime,
      files: z.array(fileDetail),
    }),
  ),
  /** Its project, contract or originator is archived, so it takes no change. */
  archived: z.boolean(),
  /** Its project is on hold, so it cannot be purged. */
  onHold: z.boolean(),
  /** The caller may put it in a transmittal, without having received it in one. */
  sendable: z.boolean(),
  /** What the caller may do with this document. */
  permissions: z.array(z.enum(permissions)),
});

export type DocumentSummary = z.input<typeof documentSummary>;
