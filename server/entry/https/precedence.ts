import type { IncomingMessage } from "node:http";

/** Whatever takes a right away, and the renewal and confirmation that its caller may need first. */
export const URGENT_PROCEDURES: readonly string[] = [
  "auth.logout",
  "auth.refresh",
  "auth.confirm",
  "auth.changePassword",
  "auth.sessions.end",
  "tokens.revoke",
  "access.revoke",
  "roles.update",
  "roles.delete",
  "contracts.update",
  "users.setActive",
  "users.endSession",
  "users.endSessions",
  "users.forcePasswordChange",
  "users.resetFactors",
  "revisions.withdraw",
  "files.withdraw",
  "transmittals.cancel",
  "transmittals.recall",
];

/** Signing out in a browser; what monitors ask; and static files, which cost little and without which a page is broken. */
const URGENT_PATHS = /^\/(api\/(auth\/(csrf|signout)|session\/refresh|health|metrics)$|api\/pdfjs\/|_next\/static\/)/;
const CALLS = "/api/trpc/";

/** When the server is busy, an `urgent` request passes the queue, and a `patient` one joins it while others are refused. */
export function precedenceOf({ headers }: IncomingMessage, path: string): "urgent" | "patient" | "ordinary" {
  if (path.startsWith(CALLS)) {
    const names = path.slice(CALLS.length).split(",");
    return names.every((name) => URGENT_PROCEDURES.includes(name)) ? "urgent" : "ordinary";
  }
  if (URGENT_PATHS.test(path)) return "urgent";
  // A browser fetches these itself, and no script could ask again.
  const isFollowedLink = path.startsWith("/api/") && headers["sec-fetch-mode"] === "navigate";
  return isFollowedLink || path.endsWith("/preview") ? "patient" : "ordinary";
}
