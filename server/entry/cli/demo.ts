import { scopeName } from "@/domain/scope";
import { fileDocuments } from "@/server/operations/demo/file-documents";
import { layOutSite } from "@/server/operations/demo/lay-out-site";
import { loadSettings } from "@/server/platform/settings/load-settings";
import { refuseIfStrict } from "@/server/platform/settings/strict";
import { asOperator } from "./operator";
import { type OutputOptions, print, showProgress } from "./output";

export function demoCommand(options: OutputOptions): Promise<void> {
  refuseIfStrict(loadSettings(process.env), "demo");
  return asOperator(
    async (ctx) => {
      const { accounts, actors } = await layOutSite(ctx);
      const url = ctx.settings.PUBLIC_URL;
      const lines = accounts.map(
        ({ username, password, role, scope }) =>
          `  ${username.padEnd(15)}${password}  ${role}, ${scopeName(scope) || "everywhere"}`,
      );
      try {
        await fileDocuments(ctx, actors, (done, total) => showProgress("Documents", done, total));
      } finally {
        // The accounts exist by now, whatever became of the documents, and this is the only copy of their passwords.
        print(options, { url, users: accounts }, [
          `With the server running, sign in at ${url} as any of these invented people.`,
          "The passwords are shown only this once.",
          "",
          ...lines,
        ]);
      }
    },
    { mustExist: false },
  );
}
