import type { Piece } from "../messages";
import { unmaskThai } from "./old-text";

/** A paragraph, a row or a label, which makes no word with the next one. */
export const paragraphOf = (text: string): Piece => ({ text: /[^\s|]/.test(text) ? `${unmaskThai(text)} |\n` : "" });
