import { open } from "node:fs/promises";
import { readCheckpoint } from "@/server/features/audit/proof/read-checkpoint";
import { verifyExport } from "@/server/features/audit/proof/verify-export";
import { publicKeyText } from "@/server/platform/crypto/audit-keys";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { tellOfHandovers } from "./handovers";
import { type OutputOptions, print } from "./output";

/** Reads no setting and opens no database. */
export async function verifyExportCommand(
  path: string,
  options: OutputOptions & { publicKey?: string; checkpoint?: string },
): Promise<void> {
  const kept = options.checkpoint ? await readCheckpoint(options.checkpoint) : undefined;
  // Never the key in the export itself, which a forger would simply replace.
  const publicKey = publicKeyText.safeParse(options.publicKey ?? kept?.publicKey).data;
  if (!publicKey)
    throw new OperatorError(
      "Give the log's public key (43 characters) with --public-key, or a checkpoint that you trust with --checkpoint.",
    );
  const unreadable = (error: NodeJS.ErrnoException): never => {
    throw error.syscall ? new OperatorError(`Cannot read ${path}: ${error.code}.`) : error;
  };
  const file = await open(path).catch(unreadable);
  const verdict = await verifyExport(file.readLines(), publicKey, kept).catch(unreadable);
  if (!verdict.ok) {
    process.exitCode = 1;
    return print(options, verdict, [`Line ${verdict.line}: ${verdict.cause}.`]);
  }
  const extent = verdict.filters ? `a selection, ${JSON.stringify(verdict.filters)}` : "the whole log";
  print(options, verdict, [
    `The export is genuine: ${verdict.records} records of ${verdict.site}, exported at ${verdict.time}.`,
    `It holds ${extent}.`,
    ...tellOfHandovers(verdict.handovers),
  ]);
}
