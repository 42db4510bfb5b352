import { setPriority } from "node:os";
import { hashSync, verifySync } from "@node-rs/bcrypt";

// On Linux a priority belongs to the thread, so requests go ahead of hashing. Elsewhere it would slow the whole server.
if (process.platform === "linux") {
  try {
    setPriority(10);
  } catch {
    // The process already runs at a lower priority than this.
  }
}

export interface Task {
  input: string;
  cost: number;
  against?: string;
}

export function hash({ input, cost }: Task): string {
  return hashSync(input, cost);
}

export function verify({ input, cost, against }: Task): boolean {
  if (against === undefined) {
    // Hash even for an unknown user, so that timing reveals no names.
    hashSync(input, cost);
    return false;
  }
  const matches = verifySync(input, against);
  // An imported hash may be cheaper. Each cost doubles the one before, so these add up to the difference.
  for (let spent = Number(against.slice(4, 6)); spent < cost; spent++) hashSync(input, spent);
  return matches;
}
