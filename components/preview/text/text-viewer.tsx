import { useTranslations } from "next-intl";
import { Fragment, type ReactNode, useCallback, useDeferredValue, useEffect, useMemo, useRef, useState } from "react";
import { formatSize } from "@/components/ui/formatted";
import { Loading } from "@/components/ui/table";
import { queryFrom } from "../frame/find-bar";
import { findText, phrasesOf, type Query } from "../frame/find-text";
import { Frame } from "../frame/frame";
import { ScrollArea } from "../frame/scroll-area";
import { useOpened } from "../use-opened";
import { fetchBytes, Unshowable, type ViewerProps } from "../viewer";
import { decodeText } from "./decode-text";

const MAX_BYTES = 2 ** 18;
const MAX_MATCHES = 1000;

async function readText(id: string, size: number, signal: AbortSignal): Promise<string> {
  const bytes = await fetchBytes(id, signal, size > MAX_BYTES ? { start: 0, end: MAX_BYTES } : undefined);
  const text = decodeText(new Uint8Array(bytes));
  if (text === undefined) throw new Unshowable("type");
  return text;
}

function Text({ text, file, address }: ViewerProps & { text: string }): ReactNode {
  const t = useTranslations("preview");
  const area = useRef<HTMLDivElement>(null);
  const [query, setQuery] = useState(queryFrom(address?.find));
  const [current, setCurrent] = useState(0);
  const sought = useDeferredValue(query);
  const matches = useMemo(() => findText(text, sought ? phrasesOf(sought) : []).slice(0, MAX_MATCHES), [text, sought]);
  const endOf = (place: number): number => (matches[place]?.index ?? 0) + (matches[place]?.length ?? 0);

  useEffect(() => {
    const mark = matches[current] && area.current?.querySelectorAll("mark")[current];
    if (mark) area.current?.scrollTo({ top: mark.offsetTop - area.current.clientHeight / 3 });
  }, [matches, current]);

  function onQuery(next: Query | undefined): void {
    setQuery(next);
    setCurrent(0);
  }

  const total = matches.length;
  return (
    <Frame
      note={file.size > MAX_BYTES ? t("textCut", { size: formatSize(MAX_BYTES) }) : !text && t("emptyText")}
      finding={{
        query,
        onQuery,
        found: sought === query ? { current: current + 1, total } : undefined,
        step: (by) => setCurrent(total && (current + by + total) % total),
      }}
    >
      <ScrollArea ref={area} name={file.name} className="bg-page p-3">
        <pre className="wrap-anywhere whitespace-pre-wrap [font-family:ui-monospace,Menlo,Consolas,'Liberation_Mono','Noto_Sans_Thai_Variable',monospace]">
          {matches.map(({ index }, place) => (
            <Fragment key={index}>
              {text.slice(endOf(place - 1), index)}
              <mark className={place === current ? "bg-orange-300 outline-2 outline-orange-700" : "bg-yellow-200"}>
                {text.slice(index, endOf(place))}
              </mark>
            </Fragment>
          ))}
          {text.slice(endOf(total - 1))}
        </pre>
      </ScrollArea>
    </Frame>
  );
}

export default function TextViewer(props: ViewerProps): ReactNode {
  const { id, size } = props.file;
  const open = useCallback((signal: AbortSignal) => readText(id, size, signal), [id, size]);
  const { value: text } = useOpened(open, props.onObstacle);
  return text === undefined ? <Loading /> : <Text {...props} text={text} />;
}
