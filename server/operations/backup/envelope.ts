import { createReadStream } from "node:fs";
import { open, readFile } from "node:fs/promises";
import { pipeline, Readable, type Transform } from "node:stream";
import { createGunzip, createGzip } from "node:zlib";
import { Decrypter, Encrypter } from "age-encryption";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { encodingOf } from "@/server/platform/text/saved-encoding";

// JSON lines, in gzip, in age.

export class DamagedSnapshot extends OperatorError {}

export function encrypterFor(recipients: string): Encrypter {
  const encrypter = new Encrypter();
  for (const recipient of recipients.trim().split(/[\s,]+/)) {
    try {
      encrypter.addRecipient(recipient);
    } catch {
      // Not quoted, since the usual mistake is to give the secret half.
      throw new OperatorError(
        "The recipient is no age public key. One begins with age1; `bollard backup keygen` or `age-keygen` makes it.",
      );
    }
  }
  return encrypter;
}

export async function decrypterFor(identityFile: string): Promise<Decrypter> {
  const bytes = await readFile(identityFile).catch((error) => {
    throw new OperatorError(`Cannot read the identity ${identityFile}: ${error.code}.`);
  });
  const identities = new TextDecoder(encodingOf(bytes)).decode(bytes).match(/^\s*AGE-SECRET-KEY-[A-Z0-9-]+/gm) ?? [];
  const decrypter = new Decrypter();
  try {
    for (const identity of identities) decrypter.addIdentity(identity.trim());
    if (identities.length > 0) return decrypter;
  } catch {
    // Said below.
  }
  throw new OperatorError(`${identityFile} holds no age identity: a whole line that begins with AGE-SECRET-KEY-.`);
}

/** A failure of either side reaches whoever reads the result. */
function through(source: AsyncIterable<string | Uint8Array>, transform: Transform): Readable {
  return pipeline(Readable.from(source, { objectMode: false }), transform, () => {});
}

const toWeb = (stream: Readable): ReadableStream<Uint8Array> =>
  Readable.toWeb(stream, { strategy: { highWaterMark: 4 } }) as ReadableStream<Uint8Array>;

/** Resolves once the file is durable. */
export async function writeEncrypted(path: string, encrypter: Encrypter, text: AsyncIterable<string>): Promise<void> {
  const file = await open(path, "wx", 0o600);
  const packed = through(text, createGzip());
  try {
    await file.writeFile((await encrypter.encrypt(toWeb(packed))) as never);
    await file.sync();
  } finally {
    packed.destroy();
    await file.close();
  }
}

export async function* readEncrypted(path: string, decrypter: Decrypter): AsyncGenerator<unknown> {
  try {
    const plain = await decrypter.decrypt(toWeb(createReadStream(path)));
    let rest = "";
    for await (const text of through(plain, createGunzip()).setEncoding("utf8")) {
      const lines = (rest + text).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines) yield JSON.parse(line);
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) throw error;
    if (/no identity matched/i.test((error as Error).message))
      throw new OperatorError(`This identity does not open ${path}: it was made for another.`);
    throw new DamagedSnapshot(`${path} is damaged. Choose an earlier one with --snapshot.`);
  }
}
