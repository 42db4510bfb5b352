import { readFile } from "node:fs/promises";
import { compareFiles, verifyReceipt } from "@/server/features/transmittals/receipt/verify-receipt";
import { publicKeyText } from "@/server/platform/crypto/audit-keys";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { encodingOf } from "@/server/platform/text/saved-encoding";
import { tellOfHandovers } from "./handovers";
import type { OutputOptions } from "./output";
import { print } from "./output";

const unreadable =
  (path: string) =>
  (error: NodeJS.ErrnoException): never => {
    throw error.syscall ? new OperatorError(`Cannot read ${error.path ?? path}: ${error.code}.`) : error;
  };

/** Reads no setting and opens no database. */
export async function verifyReceiptCommand(
  path: string,
  options: OutputOptions & { publicKey: string; files?: string },
): Promise<void> {
  // Never the key in the receipt's own checkpoint, which a forger would simply replace.
  const publicKey = publicKeyText.safeParse(options.publicKey).data;
  if (!publicKey)
    throw new OperatorError(
      "--public-key takes the 43 characters that `bollard audit checkpoint` prints as publicKey.",
    );
  const bytes = await readFile(path).catch(unreadable(path));
  const verdict = await verifyReceipt(new TextDecoder(encodingOf(bytes)).decode(bytes), publicKey);
  if (!verdict.ok) {
    process.exitCode = 1;
    return print(options, verdict, [`${verdict.cause}.`]);
  }
  const { receipt, handovers } = verdict;
  const files = options.files ? await compareFiles(receipt, options.files).catch(unreadable(options.files)) : undefined;
  const ok = files?.every(({ status }) => status === "matches") ?? true;
  if (!ok) process.exitCode = 1;
  const numberOf = (id: string): string | undefined =>
    receipt.items.find(({ documentId }) => documentId === id)?.number;
  print(options, { ok, receipt, files, handovers }, [
    `The receipt is genuine. ${receipt.site} signed it at ${receipt.time}.`,
    ...tellOfHandovers(handovers),
    `${receipt.number}: ${receipt.subject}`,
    `Issued at ${receipt.issuedAt} by ${receipt.from} to ${[...receipt.to, ...receipt.cc.map((code) => `${code} (cc)`)].join(", ")}.`,
    ...receipt.items.map(({ number, revision, title }) => `  ${number}, revision ${revision}: ${title}`),
    ...receipt.acknowledgements.map(({ organization, time }) => `${organization} acknowledged it at ${time}.`),
    ...receipt.answers.map(
      ({ organization, documentId, code, time }) =>
        `${organization} answered ${numberOf(documentId)} with "${code}" at ${time}.`,
    ),
    ...(receipt.cancellation
      ? [`It was cancelled at ${receipt.cancellation.time}: ${receipt.cancellation.reason}`]
      : []),
    ...receipt.recalls.map(
      ({ organization, time, reason }) => `It was recalled from ${organization} at ${time}: ${reason}`,
    ),
    ...(files ?? []).map(({ status, number, name, path }) => `${status.padEnd(8)}${number}: ${path ?? name}`),
  ]);
}
