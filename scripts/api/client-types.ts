import type { Contract, Procedure } from "@/server/entry/contract";
import { typeText } from "./type-text";

const kinds = {
  query: "TRPCQueryProcedure",
  mutation: "TRPCMutationProcedure",
  subscription: "TRPCSubscriptionProcedure",
};

function procedureText({ type, input, inputOptional, output }: Procedure): string {
  const taken = [input && typeText(input), inputOptional && "Nothing"].filter(Boolean).join(" | ");
  const given = output ? typeText(output) : "Nothing";
  return `${kinds[type]}<{ input: ${taken}; output: ${type === "subscription" ? `AsyncIterable<${given}>` : given}; meta: object }>`;
}

function routerText(procedures: [path: string[], procedure: Procedure][]): string {
  const names = [...new Set(procedures.map(([[name]]) => name))];
  const members = names.map((name) => {
    const under = procedures
      .filter(([[first]]) => first === name)
      .map(([path, procedure]): (typeof procedures)[number] => [path.slice(1), procedure]);
    const [rest, only] = under[0] as (typeof procedures)[number];
    return `${name}: ${rest.length === 0 ? procedureText(only) : routerText(under)};`;
  });
  return `{\n${members.join("\n")}\n}`;
}

/** Types that stand alone, so that a program which imports them compiles none of the server. */
export function clientTypes({ procedures, reasons }: Contract): string {
  return `// Generated from the router by \`npm run api\`.
import type { TRPCBuiltRouter, TRPCDefaultErrorShape, ${Object.values(kinds).sort().join(", ")} } from "@trpc/server";

// biome-ignore lint/suspicious/noConfusingVoidType: only \`void\` lets a caller leave an argument out
type Nothing = void | undefined;

export type Reason = ${Object.keys(reasons)
    .map((reason) => `"${reason}"`)
    .join(" | ")};

interface ErrorShape extends Omit<TRPCDefaultErrorShape, "data"> {
  data: { code: TRPCDefaultErrorShape["data"]["code"]; httpStatus: number; reason: Reason; requestId: string; fields?: Record<string, string>; retryAfter?: number; factors?: ("totp" | "passkey")[] };
}

export type AppRouter = TRPCBuiltRouter<{ ctx: object; meta: object; errorShape: ErrorShape; transformer: false }, ${routerText(
    Object.entries(procedures).map(([path, procedure]) => [path.split("."), procedure]),
  )}>;
`;
}
