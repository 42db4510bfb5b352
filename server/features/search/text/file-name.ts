import { tidy } from "./tidy";

/** A name as a search reads it: a space joins as a hyphen does, and a second line has `SiteLog` as two words. */
export function searchableName(name: string): string {
  const joined = tidy(name).replace(/(?<=[a-z\d]) (?=[a-z\d])/gi, "_");
  const parted = joined.replace(/(?<=[a-z])(?=[A-Z])/g, "_");
  return parted === joined ? joined : `${joined} |\n${parted}`;
}
