export const HOME = "/documents";

/** The path that was asked for, if it stays on this site. */
export function ownPath(asked: unknown): string {
  const base = "https://bollard.invalid";
  if (typeof asked !== "string" || !asked.startsWith("/") || !URL.canParse(asked, base)) return HOME;
  const url = new URL(asked, base);
  // `/.//host` stays on the site, but what it resolves to would not.
  if (url.origin !== base || url.pathname.startsWith("//")) return HOME;
  return url.pathname.startsWith("/api/session") ? HOME : url.pathname + url.search;
}

/** The page that asks before a download. The log says who took a file, so no link from elsewhere may start one. */
export function downloadPath(next: string): string {
  return `/download?${new URLSearchParams({ next })}`;
}

/** Where to go after signing in, which is always a page. */
export function landingPath(asked: unknown): string {
  const path = ownPath(asked);
  return path.startsWith("/api/") ? downloadPath(path) : path;
}

export function loginPath(next: string): string {
  return next === "/" || next === HOME ? "/login" : `/login?${new URLSearchParams({ next })}`;
}

export function resumePath(next: string): string {
  return `/api/session/resume?${new URLSearchParams({ next })}`;
}
