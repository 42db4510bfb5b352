import { createHash } from "node:crypto";
import { z } from "zod";
import { purposes } from "@/domain/transmittals";

/** What was sent, by whom, to whom and when. Once issued it never changes, and its JSON is what `manifestHash` names. */
export const manifest = z.object({
  id: z.string(),
  number: z.string().nullable(),
  project: z.string(),
  contract: z.string().nullable(),
  from: z.string(),
  to: z.array(z.string()),
  cc: z.array(z.string()),
  subject: z.string(),
  purpose: z.enum(purposes),
  remarks: z.string().nullable(),
  respondBy: z.string().nullable(),
  inReplyTo: z.string().nullable(),
  issuedAt: z.string().nullable(),
  items: z.array(
    z.object({
      documentId: z.string(),
      number: z.string(),
      title: z.string(),
      date: z.string().nullable(),
      originator: z.string(),
      revision: z.string(),
      files: z.array(z.object({ id: z.string(), name: z.string(), size: z.number(), sha256: z.string() })),
    }),
  ),
  /** The hash is in the audit log, in clear. Without this it would confirm a guess at a file's name. */
  salt: z.string(),
});

export type Manifest = z.output<typeof manifest>;
export type Item = Manifest["items"][number];

/** Parsing puts the keys in the schema's order, and drops all others. */
export const manifestText = (given: Manifest): string => JSON.stringify(manifest.parse(given));

export const hashOf = (given: Manifest): string => createHash("sha256").update(manifestText(given)).digest("hex");
