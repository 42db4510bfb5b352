"use client";

import { type ReactNode, useLayoutEffect } from "react";

/** Names the browser's tab after what the page has loaded. Asking for it in `generateMetadata` would be a second view. */
export function TabTitle({ name }: { name: string }): ReactNode {
  useLayoutEffect(() => {
    let general = document.title;
    let own: string | undefined;
    function claim(): void {
      if (document.title === own) return;
      general = document.title;
      document.title = `${name} · Bollard`;
      own = document.title;
    }
    claim();
    // Next streams the route's own title, which may come later, and comes again with each refresh.
    const observer = new MutationObserver(claim);
    observer.observe(document.head, { childList: true, characterData: true, subtree: true });
    return () => {
      observer.disconnect();
      if (document.title === own) document.title = general;
    };
  }, [name]);
  return null;
}
