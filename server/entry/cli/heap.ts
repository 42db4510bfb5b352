import { setFlagsFromString } from "node:v8";

/**
 * Where memory is plentiful, V8 lets garbage grow to three times the live heap before it collects,
 * which nearly doubles the server's size. The flag is read at each collection, so it needs no restart.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--heap-growing-percent=25");
}
