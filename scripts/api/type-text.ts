import type { Schema } from "@/server/entry/contract";

const plainTypes: Record<string, string> = {
  string: "string",
  number: "number",
  integer: "number",
  boolean: "boolean",
  null: "null",
};

function objectText({ properties = {}, required = [], additionalProperties: rest }: Schema): string {
  const fields = Object.entries(properties).map(
    ([name, schema]) => `${name}${required.includes(name) ? "" : "?"}: ${typeText(schema as Schema)}`,
  );
  if (typeof rest === "object") fields.push(`[key: string]: ${typeText(rest)}`);
  return fields.length > 0 ? `{ ${fields.join("; ")} }` : "Record<string, never>";
}

/** The TypeScript for those forms of JSON Schema that the router's schemas come to. */
export function typeText(schema: Schema): string {
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return [...new Set(choices.map(typeText))].join(" | ");
  if ("const" in schema) return JSON.stringify(schema.const);
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  if (Array.isArray(schema.type)) return schema.type.map((type) => typeText({ ...schema, type })).join(" | ");
  if (schema.type === "object") return objectText(schema);
  if (schema.type !== "array") return plainTypes[schema.type ?? ""] ?? "unknown";
  const item = typeText(schema.items as Schema);
  return /^\w+$|^\{[^|]*\}$/.test(item) ? `${item}[]` : `Array<${item}>`;
}
