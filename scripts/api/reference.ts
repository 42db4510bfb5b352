import { auditActions } from "@/domain/audit/actions";
import { outcomeOf } from "@/domain/audit/outcomes";
import en from "@/messages/en.json";
import { type Contract, type Schema, whoMayCall } from "@/server/entry/contract";
import { typeText } from "./type-text";

const cell = (text: string): string => text.replaceAll("|", "\\|");

function rulesOf(schema: Schema): string {
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return choices.map(rulesOf).filter(Boolean).join(" or ");
  const { format, maxLength, maxItems, default: usual } = schema;
  return [
    format,
    maxLength && `up to ${maxLength} characters`,
    maxItems && `up to ${maxItems}`,
    usual !== undefined && `\`${JSON.stringify(usual)}\` unless given`,
  ]
    .filter(Boolean)
    .join(", ");
}

function inputTable({ properties = {}, required = [] }: Schema): string {
  // React Query's own, of no use to anyone else.
  const rows = Object.entries(properties).filter(([name]) => name !== "direction");
  return [
    "| Input | Type | Rules |",
    "| --- | --- | --- |",
    ...rows.map(
      ([name, schema]) =>
        `| \`${name}${required.includes(name) ? "" : "?"}\` | \`${cell(typeText(schema as Schema))}\` | ${rulesOf(schema as Schema)} |`,
    ),
  ].join("\n");
}

export function reference({ procedures, reasons }: Contract): string {
  const sections = Object.entries(procedures).map(([path, procedure]) => {
    const { type, input, output } = procedure;
    const gives = output && `${type === "subscription" ? "Sends" : "Returns"} \`${typeText(output)}\``;
    return [`### ${path}`, `A ${type}. ${whoMayCall(procedure)}`, input && inputTable(input), gives]
      .filter(Boolean)
      .join("\n\n");
  });
  const errors = Object.entries(reasons).map(
    ([reason, status]) => `| \`${reason}\` | ${status} | ${cell(en.errors[reason as keyof typeof en.errors])} |`,
  );
  return `# API reference

Generated from the router by \`npm run api\`. [Calling Bollard](api.md) has examples, and the routes for files.

## Procedures

${sections.join("\n\n")}

## Audit actions

| Action | Outcome | Means |
| --- | --- | --- |
${auditActions.map((action) => `| \`${action}\` | ${outcomeOf(action)} | ${en.actions[action]} |`).join("\n")}

## Error reasons

| Reason | Status | Message |
| --- | --- | --- |
${errors.join("\n")}
`;
}
