import { permitted, router } from "@/server/guard/doors/procedures";
import { examination, examine } from "./examine";

export const doctorRouter = router({
  examine: permitted("organization.manage")
    .output(examination)
    .query(({ ctx }) => examine(ctx)),
});
