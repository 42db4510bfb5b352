// Shared by the entry server, which covers every response, and the edge middleware, which adds a nonce for pages.

export function contentSecurityPolicy(scriptSources = ""): string {
  return [
    "default-src 'self'",
    `script-src 'self' ${scriptSources}`.trim(),
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
    "report-uri /api/csp-report",
  ].join("; ");
}

const always = {
  "content-security-policy": contentSecurityPolicy(),
  "x-frame-options": "DENY",
  "x-content-type-options": "nosniff",
  "x-xss-protection": "0",
  // Under `no-referrer` a browser sends `Origin: null` with a form, which the origin check refuses.
  "referrer-policy": "same-origin",
  "cross-origin-opener-policy": "same-origin",
  "permissions-policy": "camera=(), microphone=(), geolocation=()",
};

export function securityHeaders(host: string): Record<string, string> {
  // HSTS knows no ports: on localhost it would force HTTPS on every other program there.
  if (/^localhost(:\d+)?$/i.test(host)) return always;
  return { ...always, "strict-transport-security": "max-age=31536000; includeSubDomains; preload" };
}
