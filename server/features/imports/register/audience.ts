import type { NewDocument } from "@/domain/imports/carry-out";
import { plannedAudience } from "@/server/features/access/review/planned-audience";
import type { ActorContext } from "@/server/guard/context";

/** For each organization, how many of the new documents somebody there will be able to see. */
export type Audience = { organization: string; documents: number }[];

export interface AudienceCounter {
  add(document: NewDocument): void;
  /** Only once every filing has been found to be allowed. */
  count(): Promise<Audience>;
}

/** Thousands of documents share a few filings, so each is asked about once. */
export function audienceCounter(ctx: ActorContext): AudienceCounter {
  const filings = new Map<string, number>();
  return {
    add({ project, contract, originator, recipients, internal }) {
      const key = JSON.stringify({ project, contract, originator, recipients: recipients.toSorted(), internal });
      filings.set(key, (filings.get(key) ?? 0) + 1);
    },
    async count() {
      const seen = new Map<string, number>();
      for (const [filing, documents] of filings)
        for (const { organization, people } of await plannedAudience(ctx, JSON.parse(filing)))
          if (organization) seen.set(organization, (seen.get(organization) ?? 0) + (people > 0 ? documents : 0));
      return [...seen]
        .map(([organization, documents]) => ({ organization, documents }))
        .sort((a, b) => a.organization.localeCompare(b.organization));
    },
  };
}
