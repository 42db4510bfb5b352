/** Each of these can also be read from a file, named by the same setting with `_FILE` at its end. */
const secretNames = [
  "ENCRYPTION_KEY",
  "ENCRYPTION_KEY_PREVIOUS",
  "JWT_SECRET",
  "JWT_SECRET_PREVIOUS",
  "JWT_REFRESH_SECRET",
  "JWT_REFRESH_SECRET_PREVIOUS",
  "ADMIN_PASSWORD",
  "DATABASE_URL",
  "DATABASE_ADMIN_URL",
  "REDIS_URL",
  "SMTP_URL",
  "SMTP_OAUTH_CLIENT_SECRET",
  "SMTP_OAUTH_REFRESH_TOKEN",
  "S3_SECRET_ACCESS_KEY",
  "OIDC_CLIENT_SECRET",
  "ALERT_WEBHOOK_SECRET",
  "METRICS_TOKEN",
] as const;

/** Bollard makes these itself if they are missing. */
export const generatedSecrets = ["JWT_SECRET", "JWT_REFRESH_SECRET", "ENCRYPTION_KEY"] as const;

export type SecretName = (typeof secretNames)[number];

export function isSecret(name: string): name is SecretName {
  return secretNames.includes(name as SecretName);
}
