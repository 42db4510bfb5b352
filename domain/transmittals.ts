export const purposes = ["approval", "information", "review", "construction", "other"] as const;
export type Purpose = (typeof purposes)[number];

export const transmittalStates = ["draft", "issued", "cancelled"] as const;
export type TransmittalState = (typeof transmittalStates)[number];

/** For a project that has no list of its own. */
export const defaultAnswerCodes = ["approved", "approved-with-comments", "revise", "rejected", "noted"] as const;

export const MOST_ITEMS = 500;
export const MOST_RECIPIENTS = 50;

/** In `numbering`, the type that stands for transmittals, and its template unless the project sets one. */
export const TRANSMITTAL_TYPE = "transmittal";
export const TRANSMITTAL_TEMPLATE = "{ORIGINATOR}-TR-{SEQ:4}";
