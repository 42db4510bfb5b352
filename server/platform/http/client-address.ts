import { isIP } from "node:net";
import ipaddr from "ipaddr.js";

type Address = ipaddr.IPv4 | ipaddr.IPv6;
type Range = readonly [network: Address, prefixLength: number];
export type TrustedProxies = readonly Range[];

/** Reads comma-separated addresses and CIDR ranges. */
export function parseTrustedProxies(list: string): TrustedProxies {
  return list
    .split(",")
    .map((entry) => entry.trim())
    .filter((entry) => entry !== "")
    .map(parseRange);
}

export function isTrusted(proxies: TrustedProxies, address: string): boolean {
  const parsed = parseAddress(address);
  return proxies.some(([network, length]) => parsed?.kind() === network.kind() && parsed.match(network, length));
}

/** Each proxy appends its peer, so the header is believed from the right, and only while a trusted proxy wrote it. */
export function clientAddress(
  socketAddress: string,
  forwardedFor: string | undefined,
  proxies: TrustedProxies,
): string {
  let client = parseAddress(socketAddress)?.toString() ?? socketAddress;
  for (const hop of forwardedFor?.split(",").reverse() ?? []) {
    const peer = isTrusted(proxies, client) && parseAddress(withoutPort(hop.trim()));
    if (!peer) break;
    client = peer.toString();
  }
  return client;
}

/** What a rate limit counts by. One IPv6 subscriber can choose any address in a /64. */
export function addressGroup(address: string): string {
  const parsed = parseAddress(address);
  if (parsed?.kind() !== "ipv6") return parsed?.toString() ?? address;
  return `${ipaddr.IPv6.networkAddressFromCIDR(`${parsed}/64`)}/64`;
}

function parseRange(entry: string): Range {
  const [, address = "", length] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
  const network = parseAddress(address);
  // Counted from the right, so that it also holds for an IPv4 range written in IPv6 form.
  const hostBits = length === undefined ? 0 : (isIP(address) === 4 ? 32 : 128) - Number(length);
  const width = network?.kind() === "ipv4" ? 32 : 128;
  if (!network || hostBits < 0 || hostBits > width) throw new Error(`"${entry}" is not an IP address or a CIDR range`);
  return [network, width - hostBits];
}

function parseAddress(text: string): Address | undefined {
  const address = isIP(text) === 6 ? text.replace(/%.*/, "") : text;
  // ipaddr.js alone would also accept shorthand such as `10.1` and `0x7f.1`.
  return isIP(address) && ipaddr.isValid(address) ? ipaddr.process(address) : undefined;
}

function withoutPort(hop: string): string {
  return (/^\[(.+)\](?::\d+)?$/.exec(hop) ?? /^([\d.]+):\d+$/.exec(hop))?.[1] ?? hop;
}
