import { expect, test } from "vitest";
import { addressGroup, clientAddress, isTrusted, parseTrustedProxies } from "@/server/platform/http/client-address";

const proxies = parseTrustedProxies(" 10.0.0.0/8, 192.0.2.1 ,fd00::/8, ::ffff:172.16.0.0/108,");

test.each([
  ["203.0.113.7:51000", "203.0.113.7"],
  ["[2001:db8::1]:443", "2001:db8::1"],
  ["[2001:DB8:0::1]", "2001:db8::1"],
  ["2001:db8::1:443", "2001:db8::1:443"],
  ["::ffff:203.0.113.7", "203.0.113.7"],
  ["198.51.100.9, 203.0.113.7, 10.0.0.2", "203.0.113.7"],
  ["10.0.0.3,10.0.0.2", "10.0.0.3"],
  ["198.51.100.9, unknown, 10.0.0.2", "10.0.0.2"],
  ["0x7f.1", "10.0.0.1"],
  ["203.0.113.7%junk", "10.0.0.1"],
  ["", "10.0.0.1"],
  [undefined, "10.0.0.1"],
])("a trusted proxy that forwards %j speaks for %s", (forwardedFor, expected) => {
  expect(clientAddress("::ffff:10.0.0.1", forwardedFor, proxies)).toBe(expected);
});

test("the header is ignored from anyone else", () => {
  expect(clientAddress("::ffff:198.51.100.9", "203.0.113.7", proxies)).toBe("198.51.100.9");
  expect(clientAddress("fe80::1%eth0", "203.0.113.7", proxies)).toBe("fe80::1");
  expect(clientAddress("127.0.0.1", "203.0.113.7", parseTrustedProxies(""))).toBe("127.0.0.1");
});

test("trust reaches exactly as far as the listed addresses and ranges", () => {
  const inside = ["10.255.255.255", "192.0.2.1", "fd12::1", "172.31.0.1", "::ffff:10.0.0.1"];
  const outside = ["11.0.0.0", "192.0.2.2", "fe00::1", "172.32.0.1", "10.1", ""];
  expect([...inside, ...outside].filter((address) => isTrusted(proxies, address))).toEqual(inside);
});

test.each(["proxy.example", "10.0.0.0/33", "::/129", "10.0.0.0/", "10.1", "10.0.0.1:80", "::ffff:10.0.0.0/8"])(
  "the entry %s is refused by name",
  (entry) => expect(() => parseTrustedProxies(`192.0.2.1, ${entry}`)).toThrow(`"${entry}"`),
);

test.each([
  ["203.0.113.7", "203.0.113.7"],
  ["::ffff:203.0.113.7", "203.0.113.7"],
  ["2001:db8:1:2:aaaa:bbbb:cccc:dddd", "2001:db8:1:2::/64"],
  ["2001:db8:1:3::1", "2001:db8:1:3::/64"],
])("%s is rate-limited as %s", (address, group) => {
  expect(addressGroup(address)).toBe(group);
});
