import { ChevronLeft, ChevronRight, MoveHorizontal, ZoomIn, ZoomOut } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";

export interface Paging {
  page: number;
  count: number;
  /** A number past either end means that end. */
  goTo(page: number): void;
}

const ZOOMS = [0.05, 0.1, 0.15, 0.25, 0.35, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 4];

/** The next step that makes a visible difference, or the same scale if there is none. */
export function zoomedBy(scale: number, direction: 1 | -1): number {
  const next =
    direction > 0 ? ZOOMS.find((zoom) => zoom > scale * 1.05) : ZOOMS.findLast((zoom) => zoom < scale / 1.05);
  return next ?? scale;
}

/** At its limit it is not `disabled`, which would take the keyboard's focus away. */
function Tool(props: { label: string; atLimit?: boolean; onClick(): void; children: ReactNode }): ReactNode {
  return (
    <Button
      look="quiet"
      className="aria-disabled:opacity-40 max-sm:px-2"
      aria-label={props.label}
      title={props.label}
      aria-disabled={props.atLimit}
      onClick={props.onClick}
    >
      {props.children}
    </Button>
  );
}

function Pager({ page, count, goTo }: Paging): ReactNode {
  const t = useTranslations("preview");
  const [typed, setTyped] = useState<string>();
  function commit(): void {
    const digits = typed?.trim().replace(/[๐-๙]/g, (digit) => String("๐๑๒๓๔๕๖๗๘๙".indexOf(digit)));
    if (digits && /^\d+$/.test(digits)) goTo(Number(digits));
    setTyped(undefined);
  }
  return (
    <div className="flex items-center gap-1">
      <Tool label={t("previous")} atLimit={page === 1} onClick={() => goTo(page - 1)}>
        <ChevronLeft />
      </Tool>
      <input
        aria-label={t("pageNumber")}
        inputMode="numeric"
        className="control h-8 w-11 px-1 text-center"
        value={typed ?? page}
        onChange={(event) => setTyped(event.target.value)}
        onFocus={(event) => event.target.select()}
        onBlur={commit}
        onKeyDown={(event) => event.key === "Enter" && commit()}
      />
      <span aria-hidden className="whitespace-nowrap text-muted tabular-nums">
        / {count}
      </span>
      <span role="status" className="sr-only">
        {t("pageOf", { page, count })}
      </span>
      <Tool label={t("next")} atLimit={page === count} onClick={() => goTo(page + 1)}>
        <ChevronRight />
      </Tool>
    </div>
  );
}

export function Toolbar(props: { paging?: Paging; scale: number; onZoom(zoom: number | undefined): void }): ReactNode {
  const t = useTranslations("preview");
  const { paging, scale, onZoom } = props;
  const [smaller, larger] = [zoomedBy(scale, -1), zoomedBy(scale, 1)];
  return (
    <div className="relative flex flex-wrap items-center rounded-t-lg border-b bg-panel p-1">
      {paging && <Pager {...paging} />}
      <div className="ml-auto flex items-center">
        <Tool label={t("zoomOut")} atLimit={smaller === scale} onClick={() => onZoom(smaller)}>
          <ZoomOut />
        </Tool>
        <span className="w-11 text-center text-muted tabular-nums">{Math.round(scale * 100)}%</span>
        <Tool label={t("zoomIn")} atLimit={larger === scale} onClick={() => onZoom(larger)}>
          <ZoomIn />
        </Tool>
        <Tool label={t("fit")} onClick={() => onZoom(undefined)}>
          <MoveHorizontal />
        </Tool>
      </div>
    </div>
  );
}
