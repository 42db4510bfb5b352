import { useEffect, useState } from "react";
import { type Obstacle, Unshowable } from "./viewer";

export type Open<T> = (signal: AbortSignal) => Promise<T>;

interface Opened<T> {
  value?: T;
  obstacle?: Obstacle;
}

/** What `open` gives, or why it cannot; neither while it works. Its signal aborts once that is no longer shown. */
export function useOpened<T>(open: Open<T>, onObstacle?: (obstacle: Obstacle) => void): Opened<T> {
  const [result, setResult] = useState<Opened<T> & { open: Open<T>; signal: AbortSignal }>();
  useEffect(() => {
    const left = new AbortController();
    const { signal } = left;
    open(signal).then(
      (value) => signal.aborted || setResult({ open, signal, value }),
      (error: Error) => {
        if (signal.aborted) return;
        const obstacle = error instanceof Unshowable ? error.why : error;
        setResult({ open, signal, obstacle });
        onObstacle?.(obstacle);
      },
    );
    return () => left.abort();
  }, [open, onObstacle]);
  return result?.open === open && !result.signal.aborted ? result : {};
}
