import { existsSync, readdirSync, realpathSync, statfsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";

const [TMPFS, RAMFS] = [0x01021994, 0x858458f6];

export const isInMemory = (path: string): boolean => [TMPFS, RAMFS].includes(statfsSync(path).type >>> 0);

/** From a device's folder in /sys, down through LVM, RAID and partitions. */
export function disksBeneath(device: string): string[] {
  const real = realpathSync(device);
  if (existsSync(join(real, "partition"))) return disksBeneath(dirname(real));
  const parts = existsSync(join(real, "slaves")) ? readdirSync(join(real, "slaves")) : [];
  return parts.length === 0 ? [real] : parts.flatMap((part) => disksBeneath(join(real, "slaves", part)));
}

/** Where Linux names no disk, as for a share, the file system stands for it. */
function disksOf(path: string): string[] {
  const dev = statSync(path, { bigint: true, throwIfNoEntry: false })?.dev;
  if (dev === undefined) return [];
  const device = `/sys/dev/block/${(dev >> 8n) & 0xfffn}:${(dev & 0xffn) | ((dev >> 12n) & 0xfff00n)}`;
  return existsSync(device) ? disksBeneath(device) : [device];
}

export function sharesDisk(path: string, others: string[]): boolean {
  const theirs = others.flatMap(disksOf);
  return disksOf(path).some((disk) => theirs.includes(disk));
}
