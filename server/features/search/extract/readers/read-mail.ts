import { isUtf8 } from "node:buffer";
import PostalMime, { type Address, type Email } from "postal-mime";
import type { Piece } from "../messages";
import { attachment, headerText } from "./mail-parts";
import { decodeOldText, unmaskThai } from "./old-text";
import { markupText } from "./read-markup";

const parse = (bytes: Buffer): Promise<Email> => PostalMime.parse(bytes, { forceRfc822Attachments: true });

/** Old programs put Thai into headers as bare bytes, which the parser would take for UTF-8. */
function withUnicodeHeaders(bytes: Buffer): Buffer {
  if (isUtf8(bytes)) return bytes;
  const header = /^(?:Subject|From|To|Cc|Content-Type|Content-Disposition):.*(?:\r?\n[ \t].*)*/gim;
  const recode = (line: string): string => Buffer.from(decodeOldText(Buffer.from(line, "latin1"))).toString("latin1");
  return Buffer.from(bytes.toString("latin1").replace(header, recode), "latin1");
}

/** With every text declared as Western, which loses no byte of it. */
function asWestern(bytes: Buffer): Buffer {
  const source = bytes.toString("latin1").replace(/^From .*\r?\n/, "");
  const typed = source.replace(
    /^(Content-Type:\s*text\/\w+).*(?:\r?\n[ \t].*)*/gim,
    (_, type) => `${type}; charset=windows-1252`,
  );
  const header = /^Content-Type:/im.test(source) ? "" : "Content-Type: text/plain; charset=windows-1252\r\n";
  return Buffer.from(header + typed, "latin1");
}

const bodyOf = ({ html, text }: Email): string => html ?? text ?? "";

function isMisdeclared(body: string): boolean {
  const count = (characters: RegExp): number => body.match(characters)?.length ?? 0;
  return 2 * count(/\ufffd/g) > count(/[\x80-\ufffc]/g);
}

const people = (addresses: (Address | undefined)[]): (string | undefined)[] =>
  addresses.flatMap((each) => [each?.name, each?.address, ...people(each?.group ?? [])]);

/** eml, and the web archives that Office saves. A forwarded mail is an attachment like any other. */
export async function* readMail(file: Buffer): AsyncGenerator<Piece> {
  const bytes = withUnicodeHeaders(file.subarray(file.toString("hex", 0, 3) === "efbbbf" ? 3 : 0));
  const mail = await parse(bytes);
  yield headerText([mail.subject, ...people([mail.from, ...(mail.to ?? []), ...(mail.cc ?? [])])]);
  const body = isMisdeclared(bodyOf(mail)) ? bodyOf(await parse(asWestern(bytes))) : bodyOf(mail);
  if (mail.html) yield* markupText(body);
  else yield { text: `${unmaskThai(body)}\n` };
  for (const { filename, mimeType, content, related } of mail.attachments) {
    const name = filename || (mimeType === "message/rfc822" ? "message.eml" : "attachment");
    if (typeof content !== "string") yield* attachment(name, Buffer.from(new Uint8Array(content)), related === true);
  }
}
