import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { type Failure, requireOk } from "@/components/api/failure";
import { sessionFetch } from "@/components/api/session";
import { type Choices, queryOf } from "@/domain/imports/choices";

/** A chosen table, and how to read it where the file does not say. */
export interface ChosenTable {
  /** Tells one choice from the next, also of a file with the same name. */
  choice: number;
  /** Read once, so that what is imported is what was previewed. */
  bytes: Blob;
  name: string;
  options: Choices;
}

/** A table with errors is an answer, not a failure. */
export async function sendTable<Report>(kind: string, table: ChosenTable, dryRun: boolean): Promise<Report> {
  const query = queryOf({ ...table.options, dryRun });
  const response = await sessionFetch(`/api/imports/${kind}?${query}`, { method: "POST", body: table.bytes });
  return (response.status === 422 ? response : await requireOk(response)).json();
}

export function usePreview<Report>(kind: string, table: ChosenTable | undefined): UseQueryResult<Report, Failure> {
  return useQuery({
    queryKey: ["import preview", kind, table?.choice, table?.options],
    queryFn: () => sendTable<Report>(kind, table as ChosenTable, true),
    enabled: table !== undefined,
    // Not even after a change elsewhere: a dry run is as much work as the import.
    staleTime: "static",
    gcTime: 0,
    placeholderData: (earlier, query) => (query?.queryKey[2] === table?.choice ? earlier : undefined),
  });
}
