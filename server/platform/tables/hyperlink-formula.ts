/** Where a formula such as `HYPERLINK("plan.pdf", "Open")` leads, unless that is computed. */
export function formulaLink(formula: string): string | undefined {
  return /^(?:of:)?=?\s*HYPERLINK\(\s*"((?:[^"]|"")*)"\s*[,;)]/i.exec(formula)?.[1]?.replaceAll('""', '"');
}
