// Follows docs/security/encryption.md and shares no code with the server, so that it fails when the two disagree.

const { subtle } = globalThis.crypto;
const SEGMENT = 1_048_576;
const HEADER = 40;

type Bytes = Uint8Array<ArrayBuffer>;

interface StoredColumn {
  masterKey: string;
  column: string;
  rowId: string;
  stored: string;
}

interface StoredFile {
  masterKey: string;
  fileId: string;
  wrappedKey: string;
  ciphertext: Uint8Array;
}

export async function readColumn(value: StoredColumn): Promise<string> {
  return (await readEnvelope("bollard/v1/column", value)).toString();
}

export async function readStoredFile({ masterKey, fileId, wrappedKey, ciphertext }: StoredFile): Promise<Buffer> {
  const envelope = { masterKey, column: "files.wrapped_key", rowId: fileId, stored: wrappedKey };
  const fileKey = await readEnvelope("bollard/v1/file-key", envelope);
  const file = Buffer.from(ciphertext);
  if (file[0] !== HEADER || file.length < HEADER + 16) throw new Error("Not a file of format 1");
  const segmentKey = await hkdf(fileKey, file.subarray(1, 33), fileId, 32);

  const count = Math.ceil(file.length / SEGMENT);
  const parts: Buffer[] = [];
  for (let i = 0; i < count; i++) {
    const nonce = Buffer.concat([file.subarray(33, HEADER), Buffer.of(0, 0, 0, 0, i === count - 1 ? 1 : 0)]);
    nonce.writeUInt32BE(i, 7);
    parts.push(await decrypt(segmentKey, nonce, file.subarray(i === 0 ? HEADER : i * SEGMENT, (i + 1) * SEGMENT)));
  }
  return Buffer.concat(parts);
}

async function readEnvelope(
  info: string,
  { masterKey, column, rowId, stored }: StoredColumn,
): Promise<Buffer<ArrayBuffer>> {
  const master = Buffer.from(masterKey, "hex");
  const noSalt = new Uint8Array(0);
  const [version, keyId, encoded = ""] = stored.split(".");
  if (version !== "v1") throw new Error("Not an envelope of version 1");
  if (keyId !== (await hkdf(master, noSalt, "bollard/v1/key-id", 8)).toString("hex")) throw new Error("Another key");

  const payload = Buffer.from(encoded, "base64url");
  const associatedData = Buffer.from(`v1\0${keyId}\0${column}\0${rowId}`);
  return decrypt(await hkdf(master, noSalt, info, 32), payload.subarray(0, 12), payload.subarray(12), associatedData);
}

async function hkdf(secret: Bytes, salt: Bytes, info: string, size: number): Promise<Buffer<ArrayBuffer>> {
  const key = await subtle.importKey("raw", secret, "HKDF", false, ["deriveBits"]);
  const algorithm = { name: "HKDF", hash: "SHA-256", salt, info: Buffer.from(info) };
  return Buffer.from(await subtle.deriveBits(algorithm, key, size * 8));
}

async function decrypt(
  secret: Bytes,
  iv: Bytes,
  data: Bytes,
  additionalData: Bytes = new Uint8Array(0),
): Promise<Buffer<ArrayBuffer>> {
  const key = await subtle.importKey("raw", secret, "AES-GCM", false, ["decrypt"]);
  return Buffer.from(await subtle.decrypt({ name: "AES-GCM", iv, additionalData, tagLength: 128 }, key, data));
}
