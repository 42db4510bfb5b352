"use client";

import { useFormatter, useTimeZone } from "next-intl";
import { type ReactNode, useSyncExternalStore } from "react";

const offsetFormats = new Map<string | undefined, Intl.DateTimeFormat>();

/** Such as "GMT+7". Without a zone, the browser's. */
function offsetAt(time: Date, timeZone?: string): string | undefined {
  const format =
    offsetFormats.get(timeZone) ?? new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "shortOffset" });
  offsetFormats.set(timeZone, format);
  return format.formatToParts(time).find(({ type }) => type === "timeZoneName")?.value;
}

const neverChanges = () => (): void => {};

/** The site's offset, where the browser's clock differs. The server cannot know that, so it comes after hydration. */
function useForeignOffset(time: Date): string | undefined {
  const zone = useTimeZone();
  return useSyncExternalStore(
    neverChanges,
    () => (offsetAt(time, zone) === offsetAt(time) ? undefined : offsetAt(time, zone)),
    () => undefined,
  );
}

/** In the site's time zone; Thai years are in the Buddhist era. */
export function Time({ value, seconds }: { value: string; seconds?: boolean }): ReactNode {
  const time = new Date(value);
  const offset = useForeignOffset(time);
  const text = useFormatter().dateTime(time, {
    dateStyle: "medium",
    timeStyle: seconds ? "medium" : "short",
    hourCycle: "h23",
  });
  return (
    <time dateTime={value} className="tabular-nums">
      <span className="sm:whitespace-nowrap">{text}</span>
      {offset && <span className="text-xs">{` ${offset}`}</span>}
    </time>
  );
}

/** For a narrow column: the day in the site's time zone, with the time as a hint. */
export function DayOfTime({ value }: { value: string }): ReactNode {
  const { dateTime } = useFormatter();
  const time = new Date(value);
  return (
    <time
      dateTime={value}
      title={dateTime(time, { timeStyle: "long", hourCycle: "h23" })}
      className="whitespace-nowrap tabular-nums"
    >
      {dateTime(time, { dateStyle: "medium" })}
    </time>
  );
}

/** A calendar day, which no time zone may shift. */
export function Day({ value }: { value: string }): ReactNode {
  return (
    <time dateTime={value} className="whitespace-nowrap tabular-nums">
      {useFormatter().dateTime(new Date(value), { dateStyle: "medium", timeZone: "UTC" })}
    </time>
  );
}

const units = ["B", "KiB", "MiB", "GiB", "TiB"];

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), units.length - 1);
  return `${Number((bytes / 1024 ** power).toFixed(1))}\u00a0${units[power]}`;
}
