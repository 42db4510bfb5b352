import { useQuery } from "@tanstack/react-query";
import type { Outputs } from "@/components/api/trpc";
import { reloadData, trpc } from "@/components/api/trpc";

export function useInboxCounts(): Outputs["transmittals"]["counts"] | undefined {
  return useQuery(trpc.transmittals.counts.queryOptions(undefined, { refetchInterval: 60_000 })).data;
}

export function reloadInboxCounts(): Promise<void> {
  return reloadData(trpc.transmittals.counts.queryFilter());
}
