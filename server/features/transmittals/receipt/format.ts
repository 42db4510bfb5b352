// Version 1 of a receipt's payload, as docs/security/receipts.md describes it. Nothing here needs a database or a secret.

import { z } from "zod";
import { checkpoint } from "@/server/features/audit/proof/format";
import { handover } from "@/server/platform/crypto/handover";
import { manifest } from "../manifest";

export const RECEIPT_FORMAT = "bollard-transmittal-receipt/1";

const retraction = { time: z.string(), reason: z.string() };

export const receipt = z.object({
  format: z.literal(RECEIPT_FORMAT),
  site: z.string(),
  /** When the receipt was signed. What follows the manifest is as of then. */
  time: z.string(),
  ...manifest.shape,
  manifestHash: z.string(),
  openings: z.array(z.object({ organization: z.string(), time: z.string() })),
  acknowledgements: z.array(z.object({ organization: z.string(), time: z.string() })),
  answers: z.array(
    z.object({
      organization: z.string(),
      documentId: z.string(),
      code: z.string(),
      comment: z.string().nullable(),
      time: z.string(),
    }),
  ),
  cancellation: z.object(retraction).nullable(),
  recalls: z.array(z.object({ organization: z.string(), ...retraction })),
  checkpoint: checkpoint.nullable(),
  /** From the site's first key to the one that signed. */
  handovers: z.array(handover).default([]),
});

export type Receipt = z.output<typeof receipt>;
