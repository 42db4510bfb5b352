import { optionsInQuery, tableInBody } from "@/server/features/imports/options";
import { importUsers } from "@/server/features/imports/users/import-users";
import { guardedRoute } from "@/server/guard/doors/routes";

export const POST = guardedRoute(
  { kind: "permitted", permission: "user.manage" },
  async (ctx, request) => {
    const options = optionsInQuery(request);
    const report = await importUsers(ctx, await tableInBody(ctx, request), options);
    return Response.json(report, { status: report.errors.length > 0 ? 422 : 200 });
  },
  "import",
);
