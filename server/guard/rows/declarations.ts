import type { MySqlTable } from "drizzle-orm/mysql-core";
import * as schema from "@/db/schema";

export interface Declaration {
  table: MySqlTable;
  /** The columns that the digest leaves out. Moving one in or out fails every stored row, so it takes a migration. */
  except: readonly string[];
  /** `rights` are compared with their history several times a minute, and `records` at each verification. */
  history: "rights" | "records" | "none";
  /** A missing row takes from nobody but its owner, and a restore leaves them all out. */
  mayVanish?: true;
}

function declare<T extends MySqlTable>(
  table: T,
  history: Declaration["history"],
  except: (keyof T["$inferSelect"] & string)[] = [],
): Declaration {
  return { table, history, except };
}

const passing = (declared: Declaration): Declaration => ({ ...declared, mayVanish: true });

/** Left out are times of last use, preferences, what is derived for searching, and ciphertexts that open only in their row. */
export const declarations: Declaration[] = [
  declare(schema.users, "rights", [
    "email",
    "phone",
    "emailHash",
    "locale",
    "transmittalMail",
    "readUpTo",
    "lastSignInAt",
  ]),
  declare(schema.passwords, "rights"),
  declare(schema.totpFactors, "rights"),
  declare(schema.recoveryCodes, "rights"),
  declare(schema.passkeys, "rights", ["lastUsedAt"]),
  declare(schema.ssoLinks, "rights"),
  declare(schema.apiTokens, "rights", ["lastUsedAt"]),
  passing(declare(schema.links, "rights")),
  passing(declare(schema.sessions, "rights", ["lastActiveAt"])),
  passing(declare(schema.refreshTokens, "records")),
  passing(declare(schema.challenges, "none")),
  declare(schema.roles, "rights"),
  declare(schema.grants, "rights"),
  declare(schema.organizations, "rights"),
  declare(schema.projects, "rights"),
  declare(schema.contracts, "rights"),
  declare(schema.contractParties, "rights"),
  declare(schema.documents, "records", ["numberKey", "titleKey", "searchSlot", "searchText", "version", "updatedAt"]),
  declare(schema.documentRecipients, "records"),
  declare(schema.revisions, "records"),
  declare(schema.files, "records", ["name", "wrappedKey", "textState", "keptState"]),
  declare(schema.imports, "records"),
  passing(
    declare(schema.uploads, "none", [
      "name",
      "wrappedKey",
      "received",
      "runs",
      "tail",
      "holder",
      "heldAt",
      "wanted",
      "expiresAt",
    ]),
  ),
  declare(schema.transmittals, "records", ["searchText"]),
  declare(schema.manifests, "records"),
  declare(schema.transmittalRecipients, "records", ["remindedAt"]),
  declare(schema.transmittalItems, "records"),
  declare(schema.sentFiles, "records"),
  declare(schema.transmittalAnswers, "records"),
];

/** Every other table, under the reason why it carries no digest. A test fails for a table that is in neither list. */
export const exemptions: Record<string, MySqlTable[]> = {
  "The audit log's seals prove it": [schema.auditLogs, schema.auditQueue, schema.auditSeals, schema.rowHistory],
  "It picks audit records for their readers, and the records are in clear to whoever can change it": [
    schema.auditParties,
    schema.auditEarlyDocuments,
    schema.formerNumbers,
  ],
  "It is worked out from the audit log, which keeps the facts": [
    schema.alerts,
    schema.auditCounts,
    schema.monitorPosition,
  ],
  "What matters in it is encrypted, and opens only in its own row": [
    schema.instanceKeys,
    schema.outbox,
    schema.savedViews,
    schema.fileTexts,
  ],
  "It only proposes what a search or a filter then loads and checks": [
    schema.documentTags,
    schema.documentReads,
    schema.searchIndex,
    schema.searchPostings,
  ],
  "It slows guessing, which whoever reads the password hashes can do elsewhere": [
    schema.signInFailures,
    schema.knownDevices,
  ],
  "It counts, and opens nothing": [schema.storageUse, schema.numberTemplates, schema.numberCounters],
  "It lists work that waits": [
    schema.heldFiles,
    schema.looseFiles,
    schema.ocrJobs,
    schema.textAttempts,
    schema.transmittalNotices,
  ],
  "It tells of keys that are kept elsewhere": [schema.instance, schema.processes, schema.secretAges],
};
