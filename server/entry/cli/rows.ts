import type { Finding } from "@/server/features/audit/proof/findings";
import { inspectRow, listFalseRows, settleRow } from "@/server/features/audit/rows/review-row";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { translate } from "@/server/platform/text/translate";
import { asOperator } from "./operator";
import { type OutputOptions, print } from "./output";

export function sayFinding({ kind, record = 0, seal = 0, table = "", key = "" }: Finding): string {
  return translate("en", `audit.findings.${kind}`, { record, seal, table, key });
}

export const HOW_TO_INSPECT = "`bollard rows inspect TABLE KEY` shows a row, and how to settle it.";

export function rowsList(options: OutputOptions): Promise<void> {
  return asOperator(async (ctx) => {
    const findings = await listFalseRows(ctx);
    const lines =
      findings.length > 0 ? [...findings.map(sayFinding), HOW_TO_INSPECT] : ["Every row is as its history says."];
    print(options, { findings }, lines);
    if (findings.length > 0) process.exitCode = 1;
  });
}

export function rowsInspect(table: string, key: string, options: OutputOptions): Promise<void> {
  return asOperator(async (ctx) => {
    const seen = await inspectRow(ctx, { table, key });
    const { fault, values, history, mark } = seen;
    // Whoever forged the row chose its key, and the operator may paste these lines into a shell.
    const named = `${table} ${/^\w[\w/-]*$/.test(key) ? key : "KEY"}`;
    print(options, seen, [
      fault ? sayFinding({ kind: fault, table, key }) : `Nothing is wrong with ${table} ${key}.`,
      ...(values ? ["", "It holds:"] : []),
      ...Object.entries(values ?? {}).map(([column, value]) => `  ${column}: ${JSON.stringify(value)}`),
      "",
      history.length > 0 ? "Bollard's own changes to it:" : "Bollard has no record of writing it.",
      ...history.map(
        ({ record, time, action, username, details, deleted }) =>
          `  ${time?.toISOString()}  record ${record}  ${action} by ${username ?? "Bollard"}${deleted ? ", which deleted it" : ""}  ${JSON.stringify(details)}`,
      ),
      ...(fault
        ? [
            "",
            ...(fault === "file-key-damaged"
              ? []
              : [`To take it as it is: bollard rows accept ${named} --mark ${mark} --reason "…"`]),
            ...(values
              ? [`To delete it, with the true rows that are part of it: bollard rows remove ${named} --reason "…"`]
              : []),
            ...(fault === "row-was-false" ? [] : ["Or put its true values back, from a backup or by SQL."]),
          ]
        : []),
    ]);
  });
}

export function rowsSettle(
  table: string,
  key: string,
  options: OutputOptions & { mark?: string; reason: string },
): Promise<void> {
  const reason = options.reason.trim();
  if (!reason || reason.length > 500) throw new OperatorError("--reason must have 1 to 500 characters.");
  return asOperator(async (ctx) => {
    await settleRow(ctx, { table, key }, { mark: options.mark, reason });
    const done = options.mark ? "accepted" : "removed";
    print(options, { table, key, [done]: true }, [`${table} ${key} is ${done}, and the audit log says so.`]);
  });
}
