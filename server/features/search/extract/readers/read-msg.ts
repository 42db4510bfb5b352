import { decompressRTF } from "@kenjiuno/decompressrtf";
import msgreader, { type FieldsData } from "@kenjiuno/msgreader";
import { codePageNamed } from "@/server/platform/text/code-page-names";
import { type Piece, StoppedReading } from "../messages";
import { attachment, headerText } from "./mail-parts";
import { unmaskThai } from "./old-text";
import { decodeMarkup, markupText } from "./read-markup";
import { readRtf } from "./read-rtf";

// The package is CommonJS. Node gives all of its exports as the default one, and bundlers give the class.
const MsgReader = (msgreader as unknown as { default?: typeof msgreader }).default ?? msgreader;

/** By the number of a Windows language. */
const LANGUAGE_PAGES: Record<number, number> = { 1028: 950, 1041: 932, 1042: 949, 1054: 874, 2052: 936 };

/** An older mail's texts are in the code page of the computer that saved it, which few mails name outright. */
const codePageOf = ({ messageCodepage, messageLocaleId = 0, internetCodepage = 0 }: FieldsData): string =>
  codePageNamed(messageCodepage ?? LANGUAGE_PAGES[messageLocaleId] ?? internetCodepage) ?? "cp1252";

function open(bytes: Buffer, ansiEncoding: string): { reader: msgreader; mail: FieldsData } {
  const reader = new MsgReader(new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
  reader.parserConfig = { ansiEncoding };
  const mail = reader.getFileData();
  if (mail.error) throw new StoppedReading("unreadable");
  return { reader, mail };
}

async function* readBody(mail: FieldsData): AsyncGenerator<Piece> {
  const { body, bodyHtml, html, compressedRtf, internetCodepage = 0 } = mail;
  if (body?.trim()) yield { text: `${unmaskThai(body)}\n` };
  else if (bodyHtml) yield* markupText(bodyHtml);
  else if (html) yield* markupText(decodeMarkup(Buffer.from(html), codePageNamed(internetCodepage)));
  else if (compressedRtf) yield* readRtf(Buffer.from(decompressRTF([...compressedRtf])));
}

/** Outlook's own format. */
export async function* readMsg(bytes: Buffer): AsyncGenerator<Piece> {
  const western = open(bytes, "cp1252");
  const codePage = codePageOf(western.mail);
  const { reader, mail } = ["cp1252", "utf-8"].includes(codePage) ? western : open(bytes, codePage);

  const people = (mail.recipients ?? []).flatMap(({ name, smtpAddress, email }) => [name, smtpAddress ?? email]);
  const header = [mail.subject, mail.senderName, mail.senderSmtpAddress ?? mail.senderEmail, ...people];
  // Exchange's own addresses are paths in its directory, which nobody is shown.
  yield headerText(header.filter((value) => !/^\/o=/i.test(value ?? "")));
  yield* readBody(mail);
  for (const each of mail.attachments ?? []) {
    const name = each.fileName ?? each.fileNameShort ?? each.name ?? "attachment";
    // A link to a file in the cloud has a name alone.
    if (each.dataId === undefined && !each.innerMsgContent) yield headerText([name]);
    else {
      const { fileName, content } = reader.getAttachment(each);
      yield* attachment(fileName ?? name, Buffer.from(content), Boolean(each.attachmentHidden || each.pidContentId));
    }
  }
}
