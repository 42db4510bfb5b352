const EVERY_MS = 1000;

/** The requests whose answers have not yet been sent in full. */
export interface OpenRequests {
  /** `cutOff` drops the connection, with whatever waits in its buffers. */
  open(requestId: string, cutOff: () => void): void;
  /** Asks once a second, until the request is closed, whether its answer may go on. It replaces any earlier question. */
  watch(requestId: string, mayGoOn: () => Promise<boolean>): void;
  close(requestId: string): void;
}

export function createOpenRequests(): OpenRequests {
  const requests = new Map<string, { cutOff(): void; mayGoOn?(): Promise<boolean>; timer?: NodeJS.Timeout }>();
  return {
    open: (requestId, cutOff) => void requests.set(requestId, { cutOff }),
    watch(requestId, mayGoOn) {
      const request = requests.get(requestId);
      if (!request) return;
      request.mayGoOn = mayGoOn;
      request.timer ??= setTimeout(async () => {
        const goesOn = await request.mayGoOn?.();
        if (!requests.has(requestId)) return;
        if (goesOn) request.timer?.refresh();
        else request.cutOff();
      }, EVERY_MS);
    },
    close(requestId) {
      clearTimeout(requests.get(requestId)?.timer);
      requests.delete(requestId);
    },
  };
}
