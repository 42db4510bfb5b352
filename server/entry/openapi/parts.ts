import type { z } from "zod";
import { type Schema, schemaOf } from "../contract";

export interface Operation {
  operationId: string;
  description: string;
  tags: string[];
  /** Empty for what anyone may call. */
  security?: [];
  parameters?: object[];
  requestBody?: object;
  responses: Record<string, object>;
}

export type Paths = Record<string, Record<string, Operation>>;

export const TEXT: Schema = { type: "string" };
export const BYTES: Schema = { type: "string", format: "binary" };

export const contentOf = (schema: object, ...types: string[]): { content: object } => ({
  content: Object.fromEntries(types.map((type) => [type, { schema }])),
});

export const json = (schema: object): { content: object } => contentOf(schema, "application/json");

export function parametersOf(place: "path" | "query" | "header", fields: z.ZodObject): object[] {
  const { properties = {}, required = [] } = schemaOf(fields, "input") as Schema;
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: place,
    required: required.includes(name),
    description: (schema as Schema).description,
    schema,
  }));
}

/** A later release may add fields, so a generated client must not refuse one that it does not know. */
export const openEnded = (schema: Schema | null): Schema =>
  JSON.parse(JSON.stringify(schema), (key, value) =>
    key === "additionalProperties" && value === false ? undefined : value,
  );

export const REFUSALS = {
  "4XX": { $ref: "#/components/responses/Refusal" },
  "5XX": { $ref: "#/components/responses/Refusal" },
};
