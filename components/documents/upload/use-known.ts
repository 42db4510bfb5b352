import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useId, useRef } from "react";
import type { Failure } from "@/components/api/failure";
import { api } from "@/components/api/trpc";
import type { Known } from "./plan-filing";

const ASKED_AT_ONCE = 20;

/** In parts, since the numbers travel in the address. */
async function recognise(project: string, numbers: string[]): Promise<Known[]> {
  const known: Known[] = [];
  for (let start = 0; start < numbers.length; start += ASKED_AT_ONCE)
    known.push(
      ...(await api.documents.recognise.query({ project, numbers: numbers.slice(start, start + ASKED_AT_ONCE) })),
    );
  return known;
}

/** The stored documents that have these numbers. */
export function useKnown(
  project: string | undefined,
  numbers: string[],
): { data: Known[]; isLoading: boolean; error: Failure | null } {
  // Each number is asked about once, so that the documents that this form creates do not turn into revisions of themselves.
  const answers = useRef(new Map<string, Known | undefined>()).current;
  const {
    data = [],
    isFetching,
    error,
  } = useQuery({
    queryKey: ["known numbers", useId(), project, numbers],
    enabled: Boolean(project),
    placeholderData: keepPreviousData,
    async queryFn() {
      const fresh = numbers.filter((number) => !answers.has(`${project}/${number}`));
      const found = await recognise(project ?? "", fresh);
      for (const number of fresh)
        answers.set(
          `${project}/${number}`,
          found.find(({ asked }) => asked === number),
        );
      return numbers.flatMap((number) => answers.get(`${project}/${number}`) ?? []);
    },
  });
  return { data, isLoading: isFetching, error };
}
