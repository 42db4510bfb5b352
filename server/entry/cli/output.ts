export interface OutputOptions {
  json?: boolean;
}

/** Users' text must not be able to steer the terminal. */
const printable = (line: string): string => line.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");

const ITEMS_AT_ONCE = 1000;

/** As `JSON.stringify`, but a long list goes out in pieces, where the whole text would take hundreds of megabytes. */
function* jsonPieces(value: unknown): Generator<string> {
  const entries = typeof value === "object" && value && !Array.isArray(value) ? Object.entries(value) : [];
  const [key, list] = entries.find(([, each]) => Array.isArray(each) && each.length > ITEMS_AT_ONCE) ?? [];
  if (!key) return yield JSON.stringify(value);
  yield `{${JSON.stringify(key)}:[`;
  for (let start = 0; start < list.length; start += ITEMS_AT_ONCE)
    yield (start > 0 ? "," : "") + JSON.stringify(list.slice(start, start + ITEMS_AT_ONCE)).slice(1, -1);
  const others = JSON.stringify({ ...(value as object), [key]: undefined }).slice(1);
  yield others === "}" ? "]}" : `],${others}`;
}

export function print(options: OutputOptions, result: unknown, lines: readonly string[]): void {
  for (const piece of options.json ? jsonPieces(result) : [lines.map(printable).join("\n")])
    process.stdout.write(piece);
  process.stdout.write("\n");
}

/** One line on standard error that rewrites itself, if that is a terminal. */
export function showProgress(what: string, done: number, total: number): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\u001b[K${done < total ? `${what}: ${done} of ${total}` : ""}`);
}
