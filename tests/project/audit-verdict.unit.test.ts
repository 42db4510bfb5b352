import { expect, test } from "vitest";
import { auditVerdict } from "@/scripts/checks/audit-verdict.js";

test.each(["", "<html>", "{}", '{"message":"405 Method Not Allowed","statusCode":405}'])(
  "an audit that answers %j was not run",
  (output) => expect(auditVerdict(output)).toEqual({ exitCode: 2, line: expect.stringMatching(/^not run/) }),
);

test("an audit passes only with no finding", () => {
  const report = (total, vulnerabilities) =>
    JSON.stringify({ vulnerabilities, metadata: { vulnerabilities: { total } } });
  expect(auditVerdict(report(0, {}))).toEqual({ exitCode: 0, line: "passed" });
  expect(auditVerdict(report(1, { a: { name: "a", severity: "high" } }))).toMatchObject({
    exitCode: 1,
    line: expect.stringContaining("a (high)"),
  });
});
