import type { Context } from "@/server/guard/context";
import type { Payloads } from "./enqueue";

const TIMEOUT_MS = 5000;

/** Signed as Standard Webhooks lays down. Its id is the same on each try, so that the receiver can drop a repeat. */
export async function sendWebhook(ctx: Context, { body }: Payloads["webhook-1"], id: string): Promise<void> {
  const { ALERT_WEBHOOK_URL: url, ALERT_WEBHOOK_SECRET: secret } = ctx.settings;
  if (!url || !secret) throw Object.assign(new Error("ALERT_WEBHOOK_URL is not set"), { code: "NO_WEBHOOK_URL" });
  const { Webhook } = await import("standardwebhooks");
  const now = ctx.now();
  const response = await fetch(url, {
    method: "POST",
    headers: {
      "content-type": "application/json",
      "webhook-id": id,
      "webhook-timestamp": String(Math.floor(now.getTime() / 1000)),
      "webhook-signature": new Webhook(secret).sign(id, now, body),
    },
    body,
    // The operator chose one address. A redirect could lead anywhere in the office's network.
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((error) => {
    throw Object.assign(new Error("No answer"), { code: error.cause?.code ?? error.name });
  });
  await response.body?.cancel();
  if (!response.ok) throw Object.assign(new Error("Refused"), { code: "HTTP", responseCode: response.status });
}
