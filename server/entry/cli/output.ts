export interface OutputOptions {
  json?: boolean;
}

/** Users' text must not be able to steer the terminal. */
const printable = (line: string): string => line.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");

export function print(options: OutputOptions, result: unknown, lines: readonly string[]): void {
  process.stdout.write(`${options.json ? JSON.stringify(result) : lines.map(printable).join("\n")}\n`);
}

/** One line on standard error that rewrites itself, if that is a terminal. */
export function showProgress(what: string, done: number, total: number): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\u001b[K${done < total ? `${what}: ${done} of ${total}` : ""}`);
}
