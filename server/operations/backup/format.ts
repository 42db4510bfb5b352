import { z } from "zod";

export const BACKUP_FORMAT = "bollard-backup/1";

const secrets = z.array(z.string().regex(/^[^\r\n]+$/)).min(1);

/** The first line of a snapshot. */
export const backupHead = z.object({
  format: z.string(),
  time: z.string(),
  /** How many of Bollard's migrations the tables had been through. */
  migrations: z.int().min(1),
  /** Each with those that it replaced after it. */
  keys: z.object({ ENCRYPTION_KEY: secrets, JWT_SECRET: secrets, JWT_REFRESH_SECRET: secrets }),
});

export type BackupHead = z.output<typeof backupHead>;

/** Times and dates are text, as MariaDB writes them. */
export type Value = string | number | null | { base64: string };

/** Every other line: a table begins, a row of it, or the end. */
export type BackupLine = { table: string; columns: string[] } | Value[] | { end: { rows: number } };
