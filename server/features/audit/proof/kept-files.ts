// DATA_DIR/audit: what the database's root account cannot reach.
import { randomUUID } from "node:crypto";
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Context } from "@/server/guard/context";
import { renameDurably } from "@/server/platform/system/durable-rename";

const pathOf = (ctx: Context, name = ""): string => join(ctx.settings.DATA_DIR, "audit", name);

function orNone(error: NodeJS.ErrnoException): undefined {
  if (error.code !== "ENOENT") throw error;
}

export async function keptNames(ctx: Context): Promise<string[]> {
  return (await readdir(pathOf(ctx)).catch(orNone)) ?? [];
}

export function readKept(ctx: Context, name: string): Promise<Buffer | undefined> {
  return readFile(pathOf(ctx, name)).catch(orNone);
}

export async function writeKept(ctx: Context, name: string, content: string | Buffer): Promise<void> {
  const draft = pathOf(ctx, `${randomUUID()}.new`);
  await mkdir(pathOf(ctx), { recursive: true, mode: 0o700 });
  try {
    await writeFile(draft, content);
    await renameDurably(draft, pathOf(ctx, name));
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

export function removeKept(ctx: Context, name: string): Promise<void> {
  return rm(pathOf(ctx, name), { force: true });
}
