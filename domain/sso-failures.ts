const told = [
  "SSO_NOT_LINKED",
  "SSO_UNAVAILABLE",
  "SSO_TAKEN",
  "CONFIRMATION_REQUIRED",
  "FORM_EXPIRED",
  "SSO_REFUSED",
] as const;

/** The address says what went wrong, and anyone can write an address: so only these are ever shown. */
export function ssoFailure(reason: string | null | undefined): (typeof told)[number] | undefined {
  return reason ? (told.find((each) => each === reason) ?? "SSO_REFUSED") : undefined;
}
