import { useEffect, useEffectEvent } from "react";

/** While active, Back stays on the page and calls `leave`, which says whether it let go. */
export function useBackButton(active: boolean, leave: () => boolean): void {
  const ask = useEffectEvent(leave);
  useEffect(() => {
    if (!active) return;
    // Back cannot be refused, so it is given an entry of its own to undo.
    const hold = (): void => history.pushState({ ...history.state, heldByDialog: true }, "");
    const onBack = (): void => void (ask() || hold());
    const address = location.href;
    hold();
    addEventListener("popstate", onBack);
    return () => {
      removeEventListener("popstate", onBack);
      if (history.state?.heldByDialog && location.href === address) history.back();
    };
  }, [active]);
}
