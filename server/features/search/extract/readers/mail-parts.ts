import { kindOf } from "../file-kind";
import type { Piece } from "../messages";
import { unmaskThai } from "./old-text";

/** A smaller picture in the body is a logo or an icon, and not worth OCR. */
const LEAST_INLINE_PICTURE_BYTES = 32 * 1024;

/** The subject and the people, each apart from the next. */
export const headerText = (values: (string | undefined)[]): Piece => ({
  text: `${[...new Set(values)].flatMap((value) => (value ? unmaskThai(value) : [])).join(" | ")} |\n`,
});

export function* attachment(name: string, bytes: Buffer, isInline: boolean): Generator<Piece> {
  if (isInline && bytes.length < LEAST_INLINE_PICTURE_BYTES && kindOf(name, bytes) === "picture") return;
  yield bytes.length > 0 ? { inner: { name: unmaskThai(name), bytes } } : headerText([name]);
}
