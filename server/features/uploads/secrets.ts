import { randomBytes } from "node:crypto";
import type { Context } from "@/server/guard/context";
import { KEY_SIZE } from "@/server/platform/crypto/aes-gcm";
import { decryptColumn, encryptColumn } from "@/server/platform/crypto/column-cipher";
import { openEnvelope, type Place, sealEnvelope } from "@/server/platform/crypto/envelope";
import type { SizedFile } from "@/server/platform/crypto/file-runs";
import type { UploadRow } from "./find-upload";

export type ArrivingFile = SizedFile & { name: string };

const namePlace = (rowId: string): Place => ({ column: "uploads.name", rowId });
const keyPlace = (rowId: string): Place => ({ column: "uploads.wrapped_key", rowId });

export function createSecrets({ keys }: Context, id: string, name: string): Pick<UploadRow, "name" | "wrappedKey"> {
  return {
    name: encryptColumn(keys, namePlace(id), name),
    wrappedKey: sealEnvelope(keys, "file-key", keyPlace(id), randomBytes(KEY_SIZE)),
  };
}

/** Of an upload that is not finished. */
export function openSecrets({ keys }: Context, { id, size, name, wrappedKey }: UploadRow): ArrivingFile {
  return {
    id,
    size,
    name: decryptColumn(keys, namePlace(id), name ?? ""),
    key: openEnvelope(keys, "file-key", keyPlace(id), wrappedKey ?? ""),
  };
}
