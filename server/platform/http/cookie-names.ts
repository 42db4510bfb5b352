// The edge middleware imports this file, so it imports nothing.
export const ACCESS_COOKIE = "__Host-bollard-access";
export const REFRESH_COOKIE = "__Host-bollard-refresh";
/** Carries a ticket across the trip to the single sign-on provider, or on to the second factor. */
export const SSO_COOKIE = "__Host-bollard-sso";
export const DEVICE_COOKIE = "__Host-bollard-device";
