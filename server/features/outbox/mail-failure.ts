interface SmtpError extends Error {
  code?: string;
  command?: string;
  response?: string;
  responseCode?: number;
}

export interface MailFailure extends Pick<SmtpError, "code" | "command" | "responseCode"> {
  cause?: string;
  /** Trying again cannot help. */
  isFinal: boolean;
}

const CONNECTION_CODES = ["ESOCKET", "ETLS", "EDNS", "ECONNECTION", "ETIMEDOUT"];
// Many servers wait for the recipient before they refuse to relay, or ask for a sign-in. The operator can mend that.
const POLICY_REFUSAL = /^530|^5\d\d[ -]5\.7\.|relay|authenticat/i;

/** Fit for the log: it leaves out the mail server's reply, which quotes the address. */
export function describeMailFailure(error: unknown): MailFailure {
  const { code, command, message, response, responseCode = 0 } = error as SmtpError;
  return {
    code,
    command,
    responseCode,
    cause: !response && CONNECTION_CODES.includes(code ?? "") ? message : undefined,
    isFinal: responseCode >= 500 && command === "RCPT TO" && !POLICY_REFUSAL.test(response ?? ""),
  };
}
