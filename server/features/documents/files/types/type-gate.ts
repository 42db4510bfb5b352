import { HEAD_BYTES, UNKNOWN_TYPE } from "@/domain/files/formats";
import type { Context } from "@/server/guard/context";
import { aboutDocument } from "@/server/guard/record/about";
import { recordRefusal } from "@/server/guard/record/record";
import { isAppError } from "@/server/platform/errors/app-error";
import type { Destination } from "../destination";
import { checkFileName, checkFileType } from "./check-type";

export interface TypeGate {
  /** The file's bytes. It throws as soon as those that have passed show a file that is not accepted. */
  chunks: AsyncIterable<Uint8Array>;
  /** Known once `chunks` has ended. */
  mediaType(): string;
}

/** Every refusal is audited, without the name, which is secret. */
async function refuse(ctx: Context, { document, draft }: Destination, error: unknown): Promise<never> {
  if (!isAppError(error)) throw error;
  const { extension, content } = error.details.values ?? {};
  const details = { number: document.number, reason: error.reason, extension, content };
  await recordRefusal(ctx, { action: "FILE_REFUSED", ...aboutDocument(document, { draft }), details });
  throw error;
}

export async function judgeName(ctx: Context, destination: Destination, name: string): Promise<void> {
  try {
    checkFileName(ctx.settings, name);
  } catch (error) {
    await refuse(ctx, destination, error);
  }
}

/** The media type of a file that begins with `head`, if it is accepted. */
export function judgeContent(ctx: Context, destination: Destination, name: string, head: Buffer): Promise<string> {
  return checkFileType(ctx.settings, name, head).catch((error) => refuse(ctx, destination, error));
}

/** Refuses a name at once, before a byte is read. */
export async function openTypeGate(
  ctx: Context,
  destination: Destination,
  file: { name: string; chunks: AsyncIterable<Uint8Array> },
): Promise<TypeGate> {
  let mediaType = UNKNOWN_TYPE;

  async function judge(head: Buffer[]): Promise<void> {
    mediaType = await judgeContent(ctx, destination, file.name, Buffer.concat(head));
  }

  async function* checked(): AsyncGenerator<Uint8Array> {
    const head: Buffer[] = [];
    let missing = HEAD_BYTES;
    for await (const chunk of file.chunks) {
      if (missing > 0) {
        // A copy, because a source may fill the same buffer again.
        head.push(Buffer.from(chunk.subarray(0, missing)));
        missing -= chunk.length;
        if (missing <= 0) await judge(head.splice(0));
      }
      yield chunk;
    }
    if (missing > 0) await judge(head);
  }

  await judgeName(ctx, destination, file.name);
  return { chunks: checked(), mediaType: () => mediaType };
}
