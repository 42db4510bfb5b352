interface SmtpError extends Error {
  code?: string;
  command?: string;
  response?: string;
  responseCode?: number;
}

export interface MailFailure extends Pick<SmtpError, "code" | "command" | "responseCode"> {
  /** The server's own words, if it said any. */
  cause: string;
  /** Trying again cannot help. */
  isFinal: boolean;
}

const TOLD_CODES = ["ESOCKET", "ETLS", "EDNS", "ECONNECTION", "ETIMEDOUT", "EOAUTH2"];
// Many servers wait for the recipient before they refuse to relay, or ask for a sign-in. The operator can mend that.
const POLICY_REFUSAL = /^530|^5\d\d[ -]5\.7\.|relay|authenticat/i;

/** Fit for the log and for administrators' eyes: a reply often quotes the address, which is taken out. */
export function describeMailFailure(error: unknown): MailFailure {
  const { code, command, message, response, responseCode = 0 } = error as SmtpError;
  const words =
    response ??
    (TOLD_CODES.includes(code ?? "") ? message : [code ?? "No answer", responseCode || []].flat().join(" "));
  return {
    code,
    command,
    responseCode,
    cause: words
      .slice(0, 2000)
      .replace(/\S*@\S*/g, "…")
      .replace(/[\p{Cc}\s]+/gu, " ")
      .slice(0, 400)
      .toWellFormed(),
    isFinal: responseCode >= 500 && command === "RCPT TO" && !POLICY_REFUSAL.test(response ?? ""),
  };
}
