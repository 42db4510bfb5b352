import { customType, datetime } from "drizzle-orm/mysql-core";

/** Identifiers, hashes and ciphertexts: one byte a character, compared exactly. */
export const ascii = customType<{ data: string; config: { length: number }; configRequired: true }>({
  dataType: ({ length }): string => `varchar(${length}) character set ascii collate ascii_bin`,
});

/** People's text. This collation ignores case but keeps Thai tone marks apart; the usual ones do not. */
export const words = customType<{ data: string; config: { length: number }; configRequired: true }>({
  dataType: ({ length }): string => `varchar(${length}) character set utf8mb4 collate utf8mb4_uca1400_as_ci`,
});

/** Text that the app has normalised itself, so that the database must not equate anything more. */
export const exact = customType<{ data: string; config: { length: number }; configRequired: true }>({
  dataType: ({ length }): string => `varchar(${length}) character set utf8mb4 collate utf8mb4_bin`,
});

/** As `exact`, of any length. */
export const exactText = customType<{ data: string }>({
  dataType: (): string => "mediumtext character set utf8mb4 collate utf8mb4_bin",
});

/** MariaDB's JSON is text, which the driver hands back parsed or not, depending on the server. */
export const jsonText = customType<{ data: unknown; driverData: string }>({
  dataType: (): string => "mediumtext character set utf8mb4 collate utf8mb4_bin",
  toDriver: (value): string => JSON.stringify(value),
  fromDriver: (text): unknown => JSON.parse(text),
});

/** As `jsonText`, for what must stay readable after tampering. `repair` is given undefined for text that is no JSON. */
export function repairedJson<T>(
  repair: (value: unknown, text: string) => T,
): ReturnType<typeof customType<{ data: T; driverData: string }>> {
  function parse(text: string): unknown {
    try {
      return JSON.parse(text);
    } catch {
      return undefined;
    }
  }
  return customType<{ data: T; driverData: string }>({
    dataType: (): string => "mediumtext character set utf8mb4 collate utf8mb4_bin",
    toDriver: (value): string => JSON.stringify(value),
    fromDriver: (text): T => repair(parse(text), text),
  });
}

export const uuid = (name: string): ReturnType<typeof ascii> => ascii(name, { length: 36 });
export const time = (name: string): ReturnType<typeof datetime<string, "date">> =>
  datetime(name, { mode: "date", fsp: 3 });

/** The column of a table that server/guard/rows/declarations.ts declares. Only the guard writes it. */
export const proven = { digest: ascii("digest", { length: 22 }) };
