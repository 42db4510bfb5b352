"use client";

import type { InvalidateQueryFilters } from "@tanstack/react-query";
import { QueryCache, QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { createTRPCClient, httpLink } from "@trpc/client";
import type { inferRouterInputs, inferRouterOutputs } from "@trpc/server";
import { createTRPCOptionsProxy } from "@trpc/tanstack-react-query";
import type { ReactNode } from "react";
import type { AppRouter } from "@/server/entry/root-router";
import type { Failure } from "./failure";
import { sessionFetch } from "./session";

export type Inputs = inferRouterInputs<AppRouter>;
export type Outputs = inferRouterOutputs<AppRouter>;

// Queries run only in the browser, so this cache never holds one user's data on the server for another.
const queryClient = new QueryClient({
  defaultOptions: {
    queries: { retry: (failures, error: Failure) => failures < 2 && (error.data?.httpStatus ?? 503) === 503 },
  },
  queryCache: new QueryCache({
    onError(error: Failure) {
      if (error.data?.reason === "PASSWORD_CHANGE_REQUIRED" || error.data?.reason === "ENROLMENT_REQUIRED")
        location.reload();
    },
  }),
});

// Queries go by POST too, which keeps search words and file names out of addresses.
export const api = createTRPCClient<AppRouter>({
  links: [httpLink({ url: "/api/trpc", fetch: sessionFetch, methodOverride: "POST" })],
});
export const trpc = createTRPCOptionsProxy<AppRouter>({ client: api, queryClient });

/** For `infiniteQueryOptions`: every list pages the same way. */
export const paged = { getNextPageParam: (page: { nextCursor: string | null }): string | null => page.nextCursor };

/** After a change. The pages are small, so asking again is simpler than knowing what it touched. */
export function reloadData(only?: InvalidateQueryFilters): Promise<void> {
  return queryClient.invalidateQueries(only);
}

export function ApiProvider({ children }: { children: ReactNode }): ReactNode {
  return <QueryClientProvider client={queryClient}>{children}</QueryClientProvider>;
}
