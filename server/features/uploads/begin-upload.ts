import { and, eq, gt, isNull } from "drizzle-orm";
import { z } from "zod";
import { uploads } from "@/db/schema";
import { lockUser } from "@/server/features/accounts/find-user";
import { chargedFor, findDestination } from "@/server/features/documents/files/destination";
import { judgeName } from "@/server/features/documents/files/types/type-gate";
import { askedFile } from "@/server/features/documents/files/upload-route";
import { takeRoom } from "@/server/features/file-store/quota";
import { inTransaction, type SessionContext } from "@/server/guard/context";
import { AppError } from "@/server/platform/errors/app-error";
import { parseInput } from "@/server/platform/errors/describe";
import { id } from "@/server/platform/text/fields";
import { nextExpiry } from "./expiry";
import { createSecrets } from "./secrets";

/** Other keys, which clients add of their own accord, are dropped. */
const metadata = z.object({ documentId: id, ...askedFile });

export async function beginUpload(
  ctx: SessionContext,
  upload: { id: string; size?: number; metadata?: Record<string, string | null> },
): Promise<void> {
  const given = Object.entries(upload.metadata ?? {}).filter(([, value]) => value);
  const asked = parseInput(metadata, Object.fromEntries(given));
  const destination = await findDestination(ctx, asked);
  await judgeName(ctx, destination, asked.name);
  const { size = 0 } = upload;
  const { MAX_FILE_BYTES, MAX_UPLOADS_AT_ONCE: limit } = ctx.settings;
  if (size > MAX_FILE_BYTES) throw new AppError("FILE_TOO_LARGE", { values: { limit: MAX_FILE_BYTES } });

  const { document, ...revision } = destination;
  const userId = ctx.actor.id;
  const chargedTo = chargedFor(ctx, document);
  await inTransaction(ctx, async (tx) => {
    // Or several begun at once would each find room.
    await lockUser(tx, userId);
    const open = and(eq(uploads.userId, userId), isNull(uploads.fileId), gt(uploads.expiresAt, tx.now()));
    if ((await tx.db.$count(uploads, open)) >= limit) throw new AppError("TOO_MANY_UPLOADS", { values: { limit } });
    await tx.db.insert(uploads).values({
      id: upload.id,
      userId,
      documentId: document.id,
      ...revision,
      ...createSecrets(tx, upload.id, asked.name),
      size,
      chargedTo,
      runs: [],
      expiresAt: nextExpiry(tx),
    });
    await takeRoom(tx, chargedTo);
  });
}
