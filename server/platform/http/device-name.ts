import Bowser from "bowser";
export function deviceName(userAgent: string | null): string | null {
  if (!userAgent) return null;
  const { browser, os } = Bowser.parse(userAgent);
  return browser.name && os.name ? `${browser.name}, ${os.name}` : userAgent;
}
