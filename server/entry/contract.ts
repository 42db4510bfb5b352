import { z } from "zod";
import { reasonStatus } from "@/domain/reasons";
import type { Meta } from "@/server/guard/doors/procedures";
import { appRouter } from "./root-router";

export type Schema = z.core.JSONSchema.JSONSchema;

export interface Procedure {
  type: "query" | "mutation" | "subscription";
  guard: Meta["guard"];
  /** Null where there is none. */
  input: Schema | null;
  inputOptional: boolean;
  output: Schema | null;
}

/** All that a program may rely on. */
export interface Contract {
  procedures: Record<string, Procedure>;
  reasons: Record<string, number>;
}

interface Definition {
  type: Procedure["type"];
  meta: Meta;
  inputs: z.ZodType[];
  output?: z.ZodType;
}

export function schemaOf(type: z.ZodType | undefined, io: "input" | "output"): Schema | null {
  if (!type || type instanceof z.ZodVoid) return null;
  const { $schema: _, ...schema } = z.toJSONSchema(type, {
    io,
    override({ jsonSchema }) {
      // The format says the same, and the pattern's text changes with the library's version.
      if (jsonSchema.format) delete jsonSchema.pattern;
    },
  });
  return JSON.parse(JSON.stringify(schema));
}

export function whoMayCall({ guard }: Procedure): string {
  if (guard.kind === "public") return "Anyone may call it.";
  if (guard.kind === "own account")
    return `For anyone signed in${guard.withApiToken ? "" : ", but not with an API token"}.`;
  if (guard.kind === "permitted") return `Needs \`${guard.permission}\`.`;
  return `Lists what ${guard.permission === "any grant" ? "any grant" : `\`${guard.permission}\``} reaches.`;
}

export function currentContract(): Contract {
  const defined = Object.entries(appRouter._def.procedures as unknown as Record<string, { _def: Definition }>);
  const procedures = defined.map(([path, { _def }]): [string, Procedure] => {
    const { type, meta, inputs, output = meta.yields } = _def;
    if (!output) throw new Error(`${path} has no output schema`);
    const inputOptional = inputs[0]?.safeParse(undefined).success ?? true;
    return [
      path,
      {
        type,
        guard: meta.guard,
        input: schemaOf(inputs[0], "input"),
        inputOptional,
        output: schemaOf(output, "output"),
      },
    ];
  });
  return { procedures: Object.fromEntries(procedures.sort(([a], [b]) => (a < b ? -1 : 1))), reasons: reasonStatus };
}
