import { hkdfSync, randomBytes } from "node:crypto";
import { gcmDecrypt, gcmEncrypt, KEY_SIZE, NONCE_SIZE } from "./aes-gcm";
import { damaged } from "./damage";

const VERSION = 1;

export interface TextCipher {
  seal(part: number, plaintext: Uint8Array): Buffer;
  open(part: number, sealed: Buffer): Buffer;
}

/** For the text that was read out of a file. Its key comes from the file's, so a purge or a rotation takes it along. */
export function textCipher(fileKey: Buffer, fileId: string): TextCipher {
  const key = Buffer.from(hkdfSync("sha256", fileKey, "", `bollard/v${VERSION}/file-text`, KEY_SIZE));
  const placeOf = (part: number): Buffer => Buffer.from([VERSION, fileId, part].join("\0"));
  return {
    seal(part, plaintext) {
      const nonce = randomBytes(NONCE_SIZE);
      return Buffer.concat([
        Buffer.of(VERSION),
        nonce,
        ...gcmEncrypt({ key, nonce, associatedData: placeOf(part) }, plaintext),
      ]);
    },
    open(part, sealed) {
      const subject = `Part ${part} of the text of file ${fileId}`;
      if (sealed[0] !== VERSION) throw damaged(`${subject} is in an unknown format`);
      const nonce = sealed.subarray(1, 1 + NONCE_SIZE);
      return gcmDecrypt({ key, nonce, associatedData: placeOf(part) }, sealed.subarray(1 + NONCE_SIZE), subject);
    },
  };
}
