import { createHash } from "node:crypto";
import { z } from "zod";
import { type RecordValues, recordFields, recordHash } from "@/server/guard/record/record-hash";
import { isSignedBy } from "@/server/platform/crypto/audit-keys";
import { type Handover, handover, handoversSince, passThrough, publicKeyAt } from "@/server/platform/crypto/handover";
import { type Checkpoint, EXPORT_FORMATS, isGenuine, linkTo, readEntries, sealHash } from "./format";

const head = z.object({
  format: z.enum(EXPORT_FORMATS),
  publicKey: z.string(),
  handovers: z.array(handover).default([]),
  site: z.string(),
  time: z.string(),
  filters: z.record(z.string(), z.unknown()).nullable(),
});

const exportedSeal = z.object({
  sequence: z.int(),
  records: z.int(),
  time: z.string(),
  entries: z.string(),
  previous: z.string(),
  hash: z.string(),
  signature: z.string(),
});

const body = z.union([
  z.object({ record: z.record(z.string(), z.union([z.string(), z.number(), z.null()])) }),
  z.object({ seal: exportedSeal }),
  z.object({ end: z.object({ hash: z.string(), signature: z.string() }) }),
]);

export type ExportVerdict =
  | ({ ok: true; records: number; handovers: Handover[] } & Pick<z.output<typeof head>, "site" | "time" | "filters">)
  | { ok: false; line: number; cause: string };

function parse<T>(schema: z.ZodType<T>, text: string): T | undefined {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function faultOfHead(
  { publicKey, handovers }: z.output<typeof head>,
  trusted: string,
  kept?: Checkpoint,
): string | undefined {
  const leadsToIt =
    handovers.length > 0
      ? passThrough(handovers, trusted) && handovers.at(-1)?.newKey === publicKey
      : publicKey === trusted;
  if (!leadsToIt) return `The export was signed with another key, ${publicKey}`;
  return kept && !isGenuine(kept, publicKeyAt(handovers, publicKey, kept.sequence))
    ? "The checkpoint was not signed with this key"
    : undefined;
}

/** Needs a public key that the log had at or before the export, and nothing else. It stops at the first fault. */
export async function verifyExport(
  lines: AsyncIterable<string>,
  trusted: string,
  kept?: Checkpoint,
): Promise<ExportVerdict> {
  const whole = createHash("sha256");
  let [line, records] = [0, 0];
  let about: z.output<typeof head> | undefined;
  let seal: z.output<typeof exportedSeal> | undefined;
  let unseen = new Map<number, string>();
  let ended = false;

  function faultOf(text: string): string | undefined {
    if (!about) {
      about = parse(head, text);
      return about
        ? faultOfHead(about, trusted, kept)
        : `This is no export of the format ${EXPORT_FORMATS.join(" or ")}`;
    }
    const { format, publicKey, handovers } = about;
    const read = parse(body, text);
    if (!read || ended) return "This line does not belong in an export";
    if ("record" in read) {
      const values = recordFields.map((name) => read.record[name]) as RecordValues;
      if (unseen.get(values[0]) !== recordHash(values)) return `Record ${values[0]} is not as it was sealed`;
      unseen.delete(values[0]);
      records++;
      return undefined;
    }
    const isWhole = about.filters === null;
    if (isWhole && unseen.size > 0) return `Record ${[...unseen.keys()][0]} is missing`;
    if ("end" in read) {
      ended = true;
      const hash = whole.copy().digest("base64url");
      if (!isSignedBy(publicKey, `${format}\n${hash}`, read.end.signature))
        return "Lines were added, removed, changed or reordered";
      return isWhole && kept && kept.sequence > (seal?.sequence ?? 0)
        ? `The export ends before the checkpoint, at seal ${seal?.sequence ?? 0}`
        : undefined;
    }
    const before = seal;
    seal = read.seal;
    unseen = new Map(readEntries(seal.entries));
    if (
      sealHash(seal, seal.previous) !== seal.hash ||
      !isGenuine(seal, publicKeyAt(handovers, publicKey, seal.sequence))
    )
      return `Seal ${seal.sequence} is not genuine`;
    if (isWhole && seal.previous !== linkTo(before)) return `The chain is broken before seal ${seal.sequence}`;
    return kept?.sequence === seal.sequence && kept.hash !== seal.hash
      ? `Seal ${seal.sequence} contradicts the checkpoint`
      : undefined;
  }

  for await (const text of lines) {
    line++;
    if (ended && text.trim() === "") continue;
    const cause = faultOf(text);
    if (cause) return { ok: false, line, cause };
    whole.update(`${text}\n`);
  }
  if (!about || !ended) return { ok: false, line, cause: "The export is cut short" };
  const { site, time, filters, handovers } = about;
  return { ok: true, records, site, time, filters, handovers: handoversSince(handovers, trusted) };
}
