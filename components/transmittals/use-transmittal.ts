import { useQuery } from "@tanstack/react-query";
import { useParams } from "next/navigation";
import type { Failure } from "@/components/api/failure";
import { trpc } from "@/components/api/trpc";
import type { Detail } from "./words";

/** Each fetch is a view in the audit log, and returning to the tab is not one. */
export function useTransmittal(): { data: Detail | undefined; error: Failure | null } {
  const { id } = useParams<{ id: string }>();
  return useQuery(
    trpc.transmittals.get.queryOptions({ id }, { refetchOnWindowFocus: false, refetchOnReconnect: false }),
  );
}
