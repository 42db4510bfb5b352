import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import yauzl from "yauzl";
import { ZipFile } from "yazl";

export function zip(parts, options = {}) {
  const archive = new ZipFile();
  for (const [path, content] of Object.entries(parts)) archive.addBuffer(Buffer.from(content), path, options);
  archive.end();
  return buffer(archive.outputStream);
}

/** The entries of an archive, by path. */
export async function unzip(bytes) {
  const zip = await promisify(yauzl.fromBuffer)(Buffer.from(bytes), { lazyEntries: false });
  const entries = [];
  await new Promise((resolve, reject) =>
    zip
      .on("entry", (entry) => entries.push(entry))
      .on("end", resolve)
      .on("error", reject),
  );
  const open = promisify(zip.openReadStream.bind(zip));
  const contents = {};
  for (const entry of entries) contents[entry.fileName] = await buffer(await open(entry));
  return contents;
}
