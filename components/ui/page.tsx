import type { ReactNode } from "react";
import { TabTitle } from "./tab-title";

interface Heading {
  title: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

function Header({ title, description, actions }: Omit<Heading, "children">): ReactNode {
  return (
    <div className="flex flex-wrap items-start justify-between gap-x-4 gap-y-2">
      <div className="wrap-anywhere min-w-0 flex-1 basis-48">
        {title}
        {description && <div className="text-muted">{description}</div>}
      </div>
      {actions && <div className="flex flex-wrap gap-2">{actions}</div>}
    </div>
  );
}

/** `tab` names the browser's tab, for a page about one thing. */
export function Page({ title, tab, children, ...header }: Heading & { tab?: string }): ReactNode {
  return (
    <div className="mx-auto grid max-w-7xl grid-cols-1 gap-4 p-4 md:p-6">
      {tab && <TabTitle name={tab} />}
      <Header {...header} title={<h1 className="font-semibold text-xl leading-9">{title}</h1>} />
      {children}
    </div>
  );
}

export function Section({ title, children, ...header }: Heading): ReactNode {
  return (
    <div className="mt-3 grid grid-cols-1 content-start gap-3">
      <Header {...header} title={<h2 className="font-semibold text-base leading-7">{title}</h2>} />
      {children}
    </div>
  );
}

/** Labelled values. One that is empty shows a dash. */
export function Facts({ facts }: { facts: readonly [label: string, value: ReactNode][] }): ReactNode {
  return (
    <dl className="grid grid-cols-[repeat(auto-fill,minmax(8rem,1fr))] gap-x-6 gap-y-3 rounded-lg border bg-panel p-4">
      {facts.map(([label, value]) => (
        <div key={label} className="wrap-anywhere">
          <dt className="text-muted text-xs">{label}</dt>
          <dd>{value || "–"}</dd>
        </div>
      ))}
    </dl>
  );
}
