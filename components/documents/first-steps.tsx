"use client";

import { useQuery } from "@tanstack/react-query";
import { lazy, type ReactNode, Suspense, useState } from "react";
import { trpc } from "@/components/api/trpc";
import { useProjects } from "@/components/places/choices";
import { useViewer } from "@/components/shell/viewer";

// Its four forms would weigh on every later visit to the register. If they do not arrive, the register still works.
const Checklist = lazy<(props: { hasColleague: boolean }) => ReactNode>(() =>
  import("./first-steps-checklist").catch(() => ({ default: () => null })),
);

function UntilDone(): ReactNode {
  const viewer = useViewer();
  const projects = useProjects();
  const granted = useQuery(trpc.users.list.queryOptions({ hasAccess: true, limit: 2 })).data?.items;
  const hasColleague = granted?.some(({ id }) => id !== viewer.id);
  // Once shown it stays for this visit: the last step's dialog holds an invitation link that is not shown again.
  const [shown, setShown] = useState(false);
  if (!shown && (projects?.length === 0 || hasColleague === false)) setShown(true);
  return (
    shown && (
      <Suspense>
        <Checklist hasColleague={Boolean(hasColleague)} />
      </Suspense>
    )
  );
}

/** For the administrator of the whole site, until there is a project and a colleague has access. Otherwise nothing. */
export function FirstSteps(): ReactNode {
  const { globalPermissions } = useViewer();
  const setsUp = globalPermissions.includes("organization.manage") && globalPermissions.includes("user.manage");
  return setsUp && <UntilDone />;
}
