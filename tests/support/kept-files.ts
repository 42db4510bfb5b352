import { v7 as uuid } from "uuid";
import { keptTextOf } from "@/server/features/search/index/kept-text";
import { partsOf } from "@/server/features/search/text/parts";
import { encryptColumn } from "@/server/platform/crypto/column-cipher";
import { createFileKey } from "@/server/platform/crypto/file-key";
import { vouchForAll } from "./vouch";

/** Gives each revision a file's row and its kept text, as the indexer would leave them. It stores no bytes and no terms. */
export async function addKeptFiles(site, revisions, textOf) {
  const { keys } = site.runtime;
  for (let first = 0; first < revisions.length; first += 1000) {
    const [files, texts] = [[], []];
    for (const revision of revisions.slice(first, first + 1000)) {
      const id = uuid();
      const wrappedKey = createFileKey(keys, id).wrapped;
      const name = encryptColumn(keys, { column: "files.name", rowId: id }, "letter.pdf");
      files.push([id, revision.id, name, 1, "", id.replaceAll("-", ""), 1, wrappedKey, "indexed", site.now()]);
      const [kept, text] = [keptTextOf(site.runtime, { id, wrappedKey }), textOf(revision)];
      const parts = typeof text === "string" ? partsOf(text, { page: 1 }) : text;
      texts.push(...parts.map((part, number) => [id, number, kept.seal(number, part)]));
    }
    await site.sql(
      "insert into files (id, revision_id, name, size, sha256, stored_name, format, wrapped_key, text_state, created_at) values ?",
      [files],
    );
    await site.sql("insert into file_texts (file_id, part, sealed) values ?", [texts]);
  }
  await vouchForAll(site.runtime);
}
