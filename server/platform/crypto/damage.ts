const DAMAGED = "CIPHERTEXT_DAMAGED";

export function damaged(problem: string): Error {
  return Object.assign(new Error(problem), { code: DAMAGED });
}

/** Goes by a code rather than a class, because Next loads several copies of this module into one process. */
export function isDamaged(error: unknown): boolean {
  return typeof error === "object" && error !== null && "code" in error && error.code === DAMAGED;
}
