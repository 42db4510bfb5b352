import { createTRPCClient, httpSubscriptionLink } from "@trpc/client";
import { useEffect, useEffectEvent, useState } from "react";

import type { AppRouter } from "@/server/entry/root-router";
import type { AuditRecord } from "./record-details";
import type { AuditFilters } from "./use-audit-filters";

// Apart from the main client, so that other pages do not carry the code for subscriptions.
const live = createTRPCClient<AppRouter>({ links: [httpSubscriptionLink({ url: "/api/trpc" })] });

const RETRY_MS = 3000;
const MOST_KEPT = 200;

/** Records that came after the list was read. `reread` is called when some may have been missed, or too many have come. */
export function useLiveRecords(
  filters: AuditFilters["values"],
  reread: () => Promise<unknown>,
): { records: AuditRecord[]; listening: boolean } {
  const key = JSON.stringify(filters);
  const [state, setState] = useState({ key, records: [] as AuditRecord[], listening: false });
  const catchUp = useEffectEvent(reread);

  useEffect(() => {
    let subscription: { unsubscribe(): void } | undefined;
    let timer: number | undefined;
    let records: AuditRecord[] = [];
    function listen(): void {
      subscription = live.audit.live.subscribe(JSON.parse(key), {
        onData(batch) {
          records = [...batch, ...records];
          if (batch.length === 0 || records.length > MOST_KEPT) {
            records = records.slice(0, MOST_KEPT);
            catchUp();
          }
          setState({ key, records, listening: true });
        },
        onConnectionStateChange: ({ error }) => error && setState({ key, records, listening: false }),
        onError(error) {
          records = [];
          setState({ key, records, listening: false });
          // The list says why, if it is for good. An ordinary call also renews an expired access token.
          catchUp();
          if (error.data?.httpStatus !== 403 && error.data?.httpStatus !== 400)
            timer = window.setTimeout(listen, RETRY_MS);
        },
      });
    }
    listen();
    return () => {
      clearTimeout(timer);
      subscription?.unsubscribe();
    };
  }, [key]);

  return state.key === key ? state : { records: [], listening: false };
}
