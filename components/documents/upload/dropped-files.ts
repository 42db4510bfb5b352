/** What an operating system or Office leaves in a folder. */
const LITTER = /^(\.|~\$|thumbs\.db$|desktop\.ini$)/i;

export const withoutLitter = (files: File[]): File[] => files.filter(({ name }) => !LITTER.test(name));

async function filesUnder(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile)
    return [await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: File[] = [];
  // A folder is read a hundred entries at a time.
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (some.length === 0) return found;
    for (const each of some.filter(({ name }) => !LITTER.test(name))) found.push(...(await filesUnder(each)));
  }
}

/** The files of a drop, and those in its folders. */
export async function droppedFiles({ items }: DataTransfer): Promise<File[]> {
  // The items are gone once the event has passed, so each is taken before anything is awaited.
  const taken = [...items].map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesUnder(entry) : [item.getAsFile() ?? []].flat();
  });
  return (await Promise.all(taken)).flat();
}
