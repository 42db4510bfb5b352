"use client";

import { Upload } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { Button } from "@/components/ui/button";

function useFileDrop(onDrop: ((files: File[]) => void) | undefined): boolean {
  const [over, setOver] = useState(false);
  useEffect(() => {
    if (!onDrop) return;
    const listening = new AbortController();
    const on = (type: "dragover" | "dragleave" | "drop", handle: (event: DragEvent) => void): void =>
      addEventListener(type, (event) => event.dataTransfer?.types.includes("Files") && handle(event), {
        signal: listening.signal,
      });
    on("dragover", (event) => {
      event.preventDefault();
      setOver(true);
    });
    on("dragleave", (event) => !event.relatedTarget && setOver(false));
    on("drop", (event) => {
      event.preventDefault();
      setOver(false);
      // A dropped folder appears among the files, and cannot be read as one.
      const entries = [...(event.dataTransfer?.items ?? [])].filter((item) => !item.webkitGetAsEntry()?.isDirectory);
      onDrop(entries.flatMap((item) => item.getAsFile() ?? []));
    });
    return () => listening.abort();
  }, [onDrop]);
  return over;
}

interface FilePickerProps {
  label: string;
  /** The page's main one takes a drop anywhere on it too. */
  main?: boolean;
  children(files: File[], close: () => void): ReactNode;
}

/** Takes files, and shows the dialog that `children` makes of them. */
export function FilePicker(props: FilePickerProps): ReactNode {
  const t = useTranslations("documents");
  const input = useRef<HTMLInputElement>(null);
  const [files, setFiles] = useState<File[]>([]);
  const open = files.length > 0;
  const over = useFileDrop(
    props.main ? (dropped) => !document.querySelector("[role=dialog]") && setFiles(dropped) : undefined,
  );
  return (
    <>
      <Button look={props.main ? "primary" : "plain"} small={!props.main} onClick={() => input.current?.click()}>
        {props.main && <Upload />}
        {props.label}
      </Button>
      <input
        ref={input}
        type="file"
        multiple
        hidden
        onChange={({ target }) => {
          setFiles([...(target.files ?? [])]);
          target.value = "";
        }}
      />
      {over && !open && (
        <div className="pointer-events-none fixed inset-3 z-10 grid place-items-center rounded-xl border-2 border-accent border-dashed bg-page/90 font-medium text-accent text-lg">
          {t("drop")}
        </div>
      )}
      {open && props.children(files, () => setFiles([]))}
    </>
  );
}
