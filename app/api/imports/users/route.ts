import { optionsInQuery, tableInBody } from "@/server/features/imports/options";
import { reportResponse } from "@/server/features/imports/report";
import { importUsers } from "@/server/features/imports/users/import-users";
import { guardedRoute } from "@/server/guard/doors/routes";

export const POST = guardedRoute(
  { kind: "permitted", permission: "user.manage" },
  async (ctx, request) => {
    const options = optionsInQuery(request);
    const report = await importUsers(ctx, await tableInBody(ctx, request), options);
    return reportResponse(report);
  },
  "import",
);
