import JSZip from "jszip";
import { Unshowable } from "../viewer";

const MAX_BYTES = 64 * 2 ** 20;
/** Each of its bytes costs far more than one of a picture. This is several hundred pages. */
const MAX_XML_BYTES = 12 * 2 ** 20;
const MAX_PARTS = 5000;

/** Documented, but missing from JSZip's types. */
type Part = JSZip.JSZipObject & { internalStream(type: "uint8array"): JSZip.JSZipStreamHelper<Uint8Array> };

/** By unpacking it and keeping nothing, since the sizes that an archive declares can lie. */
export async function checkUnpackedSize(bytes: ArrayBuffer): Promise<void> {
  const parts = Object.values((await JSZip.loadAsync(bytes)).files) as Part[];
  if (parts.length > MAX_PARTS) throw new Unshowable("tooLarge");
  let [all, xml] = [0, 0];
  for (const part of parts.filter(({ dir }) => !dir))
    await new Promise<void>((resolve, reject) => {
      const stream = part.internalStream("uint8array");
      stream.on("data", ({ length }) => {
        all += length;
        if (/\.(xml|rels)$/i.test(part.name)) xml += length;
        if (all <= MAX_BYTES && xml <= MAX_XML_BYTES) return;
        stream.pause();
        reject(new Unshowable("tooLarge"));
      });
      stream.on("end", resolve).on("error", reject).resume();
    });
}
