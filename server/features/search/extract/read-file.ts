import { Unreadable } from "@/server/platform/tables/report";
import { fullParts, partsOf } from "../text/parts";
import { kindOf, TELLING_BYTES } from "./file-kind";
import { type Ending, type Finding, type InnerFile, type Limits, type Piece, StoppedReading } from "./messages";
import { readers } from "./readers/readers";

const MOST_DEPTH = 3;
const MOST_INNER_FILES = 1000;

/** What the table readers' reasons mean here. Any other is damage. */
const ENDINGS: Record<string, Ending> = { tooLarge: "too-large", passwordProtected: "password" };

function endingOf(error: unknown): Ending {
  if (error instanceof StoppedReading) return error.ending;
  return (error instanceof Unreadable && ENDINGS[error.key]) || "unreadable";
}

async function* piecesOf({ name, bytes }: InnerFile, limits: Limits): AsyncGenerator<Piece> {
  const kind = kindOf(name, bytes.subarray(0, TELLING_BYTES));
  if (!kind) throw new StoppedReading("unsupported");
  yield* (await readers[kind]())(bytes, limits);
}

/** The file that a scan's path leads to. */
export async function innerFileAt(file: InnerFile, [first, ...further]: number[], limits: Limits): Promise<InnerFile> {
  if (first === undefined) return file;
  let count = 0;
  for await (const piece of piecesOf(file, limits))
    if ("inner" in piece && count++ === first) return innerFileAt(piece.inner, further, limits);
  throw new StoppedReading("unreadable");
}

/** Reports as it goes, so that a file which is stopped at a limit is still found by its beginning. */
export async function readFile(outer: InnerFile, limits: Limits, report: (finding: Finding) => void): Promise<Ending> {
  const left = { characters: limits.characters, bytes: limits.unpackedBytes, files: MOST_INNER_FILES };

  async function read(file: InnerFile, path: number[]): Promise<Ending> {
    const within = path.length > 0 ? file.name : undefined;
    let [text, page, inners]: [string, number | undefined, number] = ["", undefined, 0];
    let ending: Ending = "complete";
    const send = (some: string): void => {
      for (const part of partsOf(some, { page, within })) report({ part });
    };
    try {
      for await (const piece of piecesOf(file, limits)) {
        if ("text" in piece) {
          if (piece.page !== page) {
            send(text);
            [text, page] = ["", piece.page];
          }
          const { full, rest } = fullParts(text + piece.text.slice(0, left.characters));
          full.forEach(send);
          // A page comes whole, and must not wait for the next, which may be the one that never ends.
          if (page !== undefined) send(rest);
          text = page === undefined ? rest : "";
          left.characters -= piece.text.length;
        } else if ("scannedPage" in piece) {
          report({ scan: { path, page: piece.scannedPage } });
        } else {
          left.bytes -= piece.inner.bytes.length;
          if (left.bytes < 0 || left.files-- <= 0) return "too-large";
          const { full, rest } = fullParts(`${text} | ${piece.inner.name} |\n`);
          page = undefined;
          full.forEach(send);
          // A mail's own words come before its attachments, one of which may never end.
          if (inners === 0) send(rest);
          text = inners === 0 ? "" : rest;
          left.characters -= piece.inner.name.length;
          const inner = path.length < MOST_DEPTH ? await read(piece.inner, [...path, inners]) : "too-large";
          inners++;
          if (inner !== "complete" && inner !== "unsupported") ending = inner;
        }
        if (left.characters < 0) return "too-large";
      }
      return ending;
    } catch (error) {
      return endingOf(error);
    } finally {
      send(text);
    }
  }
  return read(outer, []);
}
