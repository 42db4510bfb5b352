/** The files that a table's paths are looked up in. A table can name nothing else. */
export interface Folder {
  /** Relative, with `/` between the parts, and spelled as the disk does. */
  paths: readonly string[];
  /** Throws if the path is not a plain file that can be read. */
  inspect(path: string): Promise<FolderFile>;
}

export interface FolderFile {
  size: number;
  /** Its first bytes. None while the file is still in a browser. */
  head(length: number): Promise<Buffer | undefined>;
  /** None if the browser has not sent it. */
  sha256(): Promise<string | undefined>;
}
